"""The fully nonlinear wave tank: its waves, wavemakers and runs."""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from coastwaves.core.lazy import exporter as _exporter

if _TYPE_CHECKING:
    from coastwaves.tank._makers import Absorber as Absorber
    from coastwaves.tank._makers import CnoidalPiston as CnoidalPiston
    from coastwaves.tank._makers import RecordedPaddle as RecordedPaddle
    from coastwaves.tank._makers import SinePaddle as SinePaddle
    from coastwaves.tank._makers import SolitaryPiston as SolitaryPiston
    from coastwaves.tank._makers import Sources as Sources
    from coastwaves.tank._makers import SpectrumPaddle as SpectrumPaddle
    from coastwaves.tank._run import resume as resume
    from coastwaves.tank._run import run as run
    from coastwaves.tank._separate import separate as separate
    from coastwaves.tank._waves import InitialSurface as InitialSurface
    from coastwaves.tank._waves import SineWave as SineWave
    from coastwaves.tank._waves import SolitaryWave as SolitaryWave
    from coastwaves.tank._waves import StreamFunctionWave as StreamFunctionWave

_TARGETS = {
    "Absorber": "tank._makers:Absorber",
    "CnoidalPiston": "tank._makers:CnoidalPiston",
    "RecordedPaddle": "tank._makers:RecordedPaddle",
    "SinePaddle": "tank._makers:SinePaddle",
    "SolitaryPiston": "tank._makers:SolitaryPiston",
    "Sources": "tank._makers:Sources",
    "SpectrumPaddle": "tank._makers:SpectrumPaddle",
    "resume": "tank._run:resume",
    "run": "tank._run:run",
    "separate": "tank._separate:separate",
    "InitialSurface": "tank._waves:InitialSurface",
    "SineWave": "tank._waves:SineWave",
    "SolitaryWave": "tank._waves:SolitaryWave",
    "StreamFunctionWave": "tank._waves:StreamFunctionWave",
}
__all__ = sorted(_TARGETS)
__getattr__ = _exporter(__name__, _TARGETS)


def __dir__() -> list[str]:
    return __all__
