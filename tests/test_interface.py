"""The public interface is pinned in interface.txt.

A line there may grow, by an argument with a default, but none may change or go. After adding to
the interface, `python tests/test_interface.py` writes the file again.
"""

import doctest
import inspect
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import coastwaves as cw
from coastwaves.cli.main import main
from coastwaves.core.schema import VARIABLES

PINNED = Path(__file__).with_name("interface.txt")


def signature(function):
    plain = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(plain))


def described(name, thing):
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from described(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing) and issubclass(thing, Exception):
        yield f"{name}: {thing.__base__.__name__}"
    else:
        yield name + signature(thing)
    for member in dir(thing) if inspect.isclass(thing) else ():
        owner = next(base for base in thing.__mro__ if member in vars(base))
        is_argument = member in getattr(thing, "__dataclass_fields__", ())
        if member[0] != "_" and owner.__module__.startswith("coastwaves") and not is_argument:
            value = getattr(thing, member)
            yield f"{name}.{member}" + (signature(value) if callable(value) else "")


def interface():
    yield from described("cw", cw)
    for model, options in cw.models()["options"].items():
        yield f"model {model}: " + ", ".join(f"{k}={v!r}" for k, v in sorted(options.items()))
    for name, command in sorted(main.commands.items()):
        yield f"command {name}: " + " ".join(sorted(o for p in command.params for o in p.opts))
    for name, variable in sorted(VARIABLES.items()):
        yield f"variable {name}: {variable.units}".rstrip()


def public(name="cw", thing=cw):
    """Every public function and class, and every public method, with its name."""
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from public(f"{name}.{member}", getattr(thing, member))
        return
    yield name, thing
    for member in vars(thing) if inspect.isclass(thing) else ():
        method = getattr(thing, member)
        if member[0] != "_" and (inspect.isfunction(method) or inspect.ismethod(method)):
            yield f"{name}.{member}", method


def example_of(name, thing):
    return doctest.DocTestParser().get_doctest(thing.__doc__ or "", {}, name, None, None)


EXAMPLES = [example for pair in public() if (example := example_of(*pair)).examples]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_runs_as_it_is_written(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = []
    assert not doctest.DocTestRunner().run(example, out=said.append).failed, "".join(said)
    assert list(tmp_path.iterdir()) == []


def test_most_public_names_have_an_example():
    assert len(EXAMPLES) >= 0.6 * len(list(public()))


def test_few_public_parameters_are_untyped():
    kinds = []
    for _, thing in public():
        function = thing.__init__ if inspect.isclass(thing) else thing
        if inspect.isfunction(function) or inspect.ismethod(function):
            hints, names = typing.get_type_hints(function), inspect.signature(function).parameters
            kinds += [hints.get(name, typing.Any) for name in names if name != "self"]
    assert sum(kind in (typing.Any, typing.Any | None) for kind in kinds) <= 0.05 * len(kinds)


def test_the_interface_is_the_pinned_one():
    assert list(interface()) == PINNED.read_text(encoding="utf-8").splitlines()


def test_every_public_name_has_a_docstring():
    for module in (cw, cw.beds, cw.plot, cw.tank):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_importing_and_asking_for_help_load_nothing_heavy():
    script = "import sys, coastwaves.cli.main; print(*{n.split('.')[0] for n in sys.modules})"
    loaded = subprocess.check_output(
        [sys.executable, "-c", script], cwd=PINNED.parents[1], text=True
    )
    assert not {"numba", "matplotlib", "xarray", "scipy", "pandas"} & set(loaded.split())


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8")
