"""Every public name."""

from . import testing
from .app.impostors import impostor
from .app.launch import build, run
from .app.settings import setting
from .components.animation.animator import Animator
from .components.animation.clip import Clip, ClipEvent, ClipFinished
from .components.animation.ik import IKChain, IKLimit
from .components.animation.morph import Morph
from .components.animation.paths import FollowPath
from .components.animation.skeleton import Skeleton
from .components.animation.skin import Skin
from .components.animation.track import Track
from .components.audio import PlaySound, SoundLoop
from .components.geometry.half_edge_mesh import HalfEdgeMesh
from .components.geometry.mesh import Mesh
from .components.name import Name, find
from .components.particles.emitter import ParticleEmitter
from .components.particles.force_fields import Attractor, Turbulence, Vortex
from .components.physics.character import CharacterController
from .components.physics.collider import Collider
from .components.physics.events import CollisionBegan, CollisionEnded, TriggerEntered, TriggerExited
from .components.physics.joint import Joint
from .components.physics.rigid_body import RigidBody
from .components.physics.settings import Physics
from .components.physics.soft_shapes import Cloth, Jelly, Rope
from .components.physics.spring import Spring
from .components.render.camera import ArcballCamera, Camera, FlyCamera, Layers, OrbitCamera
from .components.render.environment import Fog, Rendering, Sky
from .components.render.follow_camera import FollowCamera
from .components.render.lights import DirectionalLight, PointLight, SpotLight
from .components.render.material import Billboard, Material, Tint
from .components.scenes import Persistent
from .components.timers import Timer, TimerFinished
from .components.transform import Transform
from .components.ui.handles import Handle
from .components.ui.hud import HudImage, HudText
from .engine.animation.clips.easing import EASES
from .engine.animation.ik.solve_ik import IKResult, solve_ik
from .engine.core.checks import RotationLike, VectorLike
from .engine.core.color import ColorLike, gradient
from .engine.core.errors import AssetError, AssetWarning, GraphicsError, SimulationWarning
from .engine.core.texture import Texture
from .engine.core.timing import span
from .engine.ecs import fields
from .engine.ecs.batch import Batch
from .engine.ecs.component import Component
from .engine.ecs.snapshot import Snapshot
from .engine.files.audio import load_sound
from .engine.files.image import load_texture
from .engine.geometry.barycentric import barycentric, ray_triangle
from .engine.geometry.raycast import MeshHit, MeshHits
from .engine.maths import noise, portable, rotations
from .engine.maths.curves import Curve
from .engine.maths.rotations.constructors import axis_angle
from .engine.physics.soft.integrate import integrate
from .engine.physics.soft.integrators import INTEGRATORS
from .engine.platform.audio.sound import Sound
from .engine.platform.input.state import Input
from .engine.render.environment import Environment
from .engine.render.shader import Shader
from .engine.render.software.single_shapes import Coverage, rasterize_line, rasterize_triangle
from .replay.replaying import ReplayError, replay
from .systems.animation.bones import pick_bone
from .systems.animation.tweens import tween
from .systems.files.character import character
from .systems.files.model import Model, load_model
from .systems.physics.dragging import drag_bodies
from .systems.physics.queries import Hit, Ray
from .systems.render.pictures import draw_list, render
from .systems.render.render_scene import posed_mesh
from .systems.render.traced_rays import TracedRay, trace_pixel
from .systems.ui.title_screen import title_screen
from .world import World

__all__ = [
    "EASES",
    "INTEGRATORS",
    "Animator",
    "ArcballCamera",
    "AssetError",
    "AssetWarning",
    "Attractor",
    "Batch",
    "Billboard",
    "Camera",
    "CharacterController",
    "Clip",
    "ClipEvent",
    "ClipFinished",
    "Cloth",
    "Collider",
    "CollisionBegan",
    "CollisionEnded",
    "ColorLike",
    "Component",
    "Coverage",
    "Curve",
    "DirectionalLight",
    "Environment",
    "FlyCamera",
    "Fog",
    "FollowCamera",
    "FollowPath",
    "GraphicsError",
    "HalfEdgeMesh",
    "Handle",
    "Hit",
    "HudImage",
    "HudText",
    "IKChain",
    "IKLimit",
    "IKResult",
    "Input",
    "Jelly",
    "Joint",
    "Layers",
    "Material",
    "Mesh",
    "MeshHit",
    "MeshHits",
    "Model",
    "Morph",
    "Name",
    "OrbitCamera",
    "ParticleEmitter",
    "Persistent",
    "Physics",
    "PlaySound",
    "PointLight",
    "Ray",
    "Rendering",
    "ReplayError",
    "RigidBody",
    "Rope",
    "RotationLike",
    "Shader",
    "SimulationWarning",
    "Skeleton",
    "Skin",
    "Sky",
    "Snapshot",
    "Sound",
    "SoundLoop",
    "SpotLight",
    "Spring",
    "Texture",
    "Timer",
    "TimerFinished",
    "Tint",
    "TracedRay",
    "Track",
    "Transform",
    "TriggerEntered",
    "TriggerExited",
    "Turbulence",
    "VectorLike",
    "Vortex",
    "World",
    "axis_angle",
    "barycentric",
    "build",
    "character",
    "drag_bodies",
    "draw_list",
    "fields",
    "find",
    "gradient",
    "impostor",
    "integrate",
    "load_model",
    "load_sound",
    "load_texture",
    "noise",
    "pick_bone",
    "portable",
    "posed_mesh",
    "rasterize_line",
    "rasterize_triangle",
    "ray_triangle",
    "render",
    "replay",
    "rotations",
    "run",
    "setting",
    "solve_ik",
    "span",
    "testing",
    "title_screen",
    "trace_pixel",
    "tween",
]
