"""The models of a comparison: their labels and options, from the forms that users give."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from coastwaves.core import checks
from coastwaves.core.errors import InputError
from coastwaves.study.models import Model, model_named

DEFAULT_MODELS = ("mse", "mmse", "coupled_mode", "full_linear")
# These change the problem, so a model without them does not apply; others it can do without.
_PHYSICAL = ("wall", "structures")


class Entry(NamedTuple):
    label: str
    model: Model
    options: dict[str, Any]

    def with_shared(self, shared: Mapping[str, Any]) -> dict[str, Any]:
        """The entry's options, over those of `shared` that its model has."""
        return {k: v for k, v in shared.items() if k in self.model.options} | self.options

    def obstacle(self, shared: Mapping[str, Any]) -> str:
        """Why the model cannot take the problem that `shared` describes, if it cannot."""
        for name in _PHYSICAL:
            value = shared.get(name)
            if name not in self.model.options and value is not None and value not in ([], ()):
                return f"{self.model.name} does not take the option {name}."
        return ""

    def rank(self, shared: Mapping[str, Any]) -> tuple[float, ...]:
        """A key that grows with the completeness of the theory."""
        options = self.model.options | self.with_shared(shared)
        modes = options.get("modes", 0)
        return (
            self.model.completeness
            - 1.5 * (modes == 1)
            - (options.get("kernel_terms") is not None),
            bool(options.get("sloping_mode")),
            modes if isinstance(modes, int) else 0,
            options.get("matching") != "classical",
        )


def lineup(models: Any) -> list[Entry]:
    """Entries from a name, a list, or a mapping from labels; see `compare`."""
    models = DEFAULT_MODELS if models is None else [models] if isinstance(models, str) else models
    if isinstance(models, tuple) and len(models) == 2 and isinstance(models[1], Mapping):
        models = [models]
    if isinstance(models, Mapping):
        entries = [_entry(spec, str(label)) for label, spec in models.items()]
    elif hasattr(models, "__iter__"):
        entries = [_entry(spec) for spec in models]
    else:
        raise InputError(f'models is {models!r}; give a list of names, such as ["mse", "mmse"].')
    if not entries:
        raise InputError('models is empty; give at least one name, such as ["mse"].')
    labels = [entry.label for entry in entries]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(
                f"models has {label!r} twice. Give each its own label and options, as in "
                '{"old": ("mse", {"matching": "classical"}), "new": "mse"}.'
            )
    return entries


def _entry(spec: Any, label: str | None = None) -> Entry:
    if isinstance(spec, str):
        name, options = spec, {}
    elif isinstance(spec, Mapping):
        options = dict(spec)
        name, label = options.pop("model", label), options.pop("label", label)
    elif isinstance(spec, Sequence) and len(spec) == 2 and isinstance(spec[1], Mapping):
        name, options = spec[0], dict(spec[1])
    else:
        raise InputError(
            f'models holds {spec!r}; give a name, or a pair such as ("coupled_mode", '
            '{"modes": 8}).'
        )
    model = model_named(name)
    model.check(options)
    if label is None:
        shown = [f"{k}={v}" if isinstance(v, str | int | float) else k for k, v in options.items()]
        label = f"{model.name}({', '.join(shown)})" if shown else model.name
    return Entry(str(label), model, options)


def option_names(entries: list[Entry]) -> list[str]:
    return sorted({name for entry in entries for name in entry.model.options})


def check_shared(entries: list[Entry], names: Any, also: Sequence[str] = ()) -> None:
    """Refuse an option that none of the models has."""
    known = option_names(entries)
    for name in names:
        if name not in known:
            hint = checks.suggestion(name, [*also, *known])
            if name in ("period", "angle", "height", "gravity"):
                hint = "Give it to Waves, which takes a list of periods and of angles."
            owner = "the bed or of " if also else ""
            raise InputError(f"{name!r} is no option of {owner}any of these models. {hint}")
