"""The models of a comparison: the default line-up, and the forms in which users give theirs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from coastwaves.core import InputError, checks
from coastwaves.core.problem import PHYSICS, Problem
from coastwaves.study.row import Model
from coastwaves.study.solve import Case
from coastwaves.study.theory import Theory, model_of

DEFAULT_MODELS = ("mse", "mmse", "coupled_mode", "full_linear")
HUMP_MODELS = ("hump_progressive", "hump_integral")  # `coastwaves compare` adds them on a hump
HARBOUR_MODEL = "mse_2d"  # the one that `resonances` scans with

_Model = str | Theory
_Choice = _Model | tuple[_Model, Mapping[str, object]] | Mapping[str, object]
Lineup = _Choice | Iterable[_Choice]


class Entry(NamedTuple):
    """A model with its own keywords, and the parts of a problem that it may leave out."""

    label: str
    model: Model
    keywords: dict[str, Any]
    may_omit: Collection[str]

    def omitted(self, problem: Problem) -> list[str]:
        return [p for p in problem.parts if p in self.may_omit and p not in self.model.accepts]

    def with_shared(self, shared: Mapping[str, Any]) -> dict[str, Any]:
        """The entry's keywords, over those of `shared` that its model has."""
        return {k: v for k, v in shared.items() if k in self.model.keywords} | self.keywords

    def case(self, problem: Problem, shared: Mapping[str, Any]) -> Case:
        """The case of this entry. `problem` already has the parts that are among `shared`."""
        if problem.parts or self.keywords:
            problem = problem.with_physics(dict.fromkeys(self.omitted(problem)) | self.keywords)
        return Case.checked(problem, self.model, self.with_shared(shared))


def lineup(models: Any) -> list[Entry]:
    """Entries from a name, a list, or a mapping from labels; see `compare`."""
    if models is None:  # only a model that the user names may leave a part out
        return [_entry(name)._replace(may_omit=()) for name in DEFAULT_MODELS]
    is_pair = isinstance(models, tuple) and len(models) == 2 and isinstance(models[1], Mapping)
    if is_pair or isinstance(models, _Model) or callable(models):
        models = [models]
    if isinstance(models, Mapping):
        entries = [_entry(spec, str(label)) for label, spec in models.items()]
    elif hasattr(models, "__iter__"):
        entries = [_entry(spec) for spec in models]
    else:
        raise checks.fault(
            "models", f'is {models!r}; give a list of names, such as ["mse", "mmse"].'
        )
    if not entries:
        raise checks.fault("models", 'is empty; give at least one name, such as ["mse"].')
    labels = [entry.label for entry in entries]
    for label in labels:
        if labels.count(label) > 1:
            raise checks.fault(
                "models",
                f"has {label!r} twice. Give each its own label and options, as in "
                '{"old": ("mse", {"matching": "classical"}), "new": "mse"}.',
            )
    return entries


def _entry(spec: Any, label: str | None = None) -> Entry:
    if isinstance(spec, _Model) or callable(spec):
        name, options = spec, {}
    elif isinstance(spec, Mapping):
        options = dict(spec)
        name, label = options.pop("model", label), options.pop("label", label)
    elif isinstance(spec, Sequence) and len(spec) == 2 and isinstance(spec[1], Mapping):
        name, options = spec[0], dict(spec[1])
    else:
        raise checks.fault(
            "models",
            f'holds {spec!r}; give a name, or a pair such as ("coupled_mode", {{"modes": 8}}).',
        )
    model = model_of(name)
    model.check_names(options)
    if label is None:
        shown = [f"{k}={v}" if isinstance(v, str | int | float) else k for k, v in options.items()]
        label = f"{model.name}({', '.join(shown)})" if shown else model.name
    return Entry(str(label), model, reusable(options), model.may_omit)


def reusable(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords with each iterator read out, since the first case would use it up."""
    return {name: list(v) if isinstance(v, Iterator) else v for name, v in keywords.items()}


def option_names(entries: list[Entry]) -> list[str]:
    return sorted({name for entry in entries for name in entry.model.keywords})


def check_shared(entries: list[Entry], names: Any, also: Sequence[str] = ()) -> None:
    """Refuse an option that none of the models has."""
    known = option_names(entries)
    for name in names:
        if name not in known and name not in PHYSICS:
            hint = checks.suggestion(name, dict.fromkeys([*also, *known, *PHYSICS]))
            if name in ("period", "angle", "height", "gravity"):
                hint = "Give it to Waves, which takes a list of periods and of angles."
            owner = "the bed or of " if also else ""
            text = f"{name!r} is no option of {owner}any of these models. {hint}"
            raise InputError(text, subject=name)
