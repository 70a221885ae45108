"""What every other package uses: checks, errors, arrays, colours, assets and timing."""
