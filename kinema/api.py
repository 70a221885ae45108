"""Every public name."""

from . import testing
from .app.launch import build, run
from .app.replaying import ReplayError, replay
from .app.settings import setting
from .characters import character
from .components.animator import Animator
from .components.camera import ArcballCamera, Camera, FlyCamera, Layers, OrbitCamera
from .components.character_controller import CharacterController
from .components.clip import Clip, ClipEvent, ClipFinished
from .components.collider import Collider
from .components.collisions import CollisionBegan, CollisionEnded, TriggerEntered, TriggerExited
from .components.environment import Fog, Physics, Rendering, Sky
from .components.follow_camera import FollowCamera
from .components.handle import Handle
from .components.hud import HudImage, HudText
from .components.ik_chain import IKChain
from .components.ik_limit import IKLimit
from .components.joint import Joint
from .components.lights import DirectionalLight, PointLight, SpotLight
from .components.material import Billboard, Material, Tint
from .components.mesh import Mesh
from .components.morph import Morph
from .components.name import Name, find
from .components.particle_emitter import ParticleEmitter
from .components.particle_fields import Attractor, Turbulence, Vortex
from .components.path_follower import FollowPath
from .components.persistent import Persistent
from .components.rigid_body import RigidBody
from .components.skeleton import Skeleton
from .components.skin import Skin
from .components.soft_shapes import Cloth, Jelly, Rope
from .components.sounds import PlaySound, SoundLoop
from .components.spring import Spring
from .components.timer import Timer, TimerFinished
from .components.track import Track
from .components.transform import Transform
from .engine import noise
from .engine.audio.sound import Sound
from .engine.checks import RotationLike, VectorLike
from .engine.clips.easing import EASES
from .engine.color import ColorLike, gradient
from .engine.cpu.single_shapes import Coverage, rasterize_line, rasterize_triangle
from .engine.ecs import fields
from .engine.ecs.batch import Batch
from .engine.ecs.component import Component
from .engine.ecs.snapshot import Snapshot
from .engine.errors import AssetError, AssetWarning, GraphicsError, SimulationWarning
from .engine.files.audio import load_sound
from .engine.files.image import load_texture
from .engine.geometry.barycentric import barycentric, ray_triangle
from .engine.geometry.raycast import MeshHit, MeshHits
from .engine.ik.solve_ik import IKResult, solve_ik
from .engine.input import Input
from .engine.maths import orientation as rotations
from .engine.maths.curves import Curve
from .engine.maths.rotations import axis_angle
from .engine.render.environment import Environment
from .engine.render.shader import Shader
from .engine.soft.integrate import integrate
from .engine.soft.integrators import INTEGRATORS
from .engine.spans import span
from .engine.texture import Texture
from .half_edge_mesh import HalfEdgeMesh
from .impostors import impostor
from .model import Model, load_model
from .pictures import draw_list, render
from .posing import posed_mesh
from .systems.bones import pick_bone
from .systems.dragging import drag_bodies
from .systems.queries import Hit, Ray
from .systems.tweens import tween
from .titles import title_screen
from .traced_rays import TracedRay, trace_pixel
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
