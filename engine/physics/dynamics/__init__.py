"""How rigid bodies move: mass, the solver for contacts and joints, restitution and sleep."""
