"""The command and the Python that give what the dashboard shows."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from praatseg.api.methods import Method, Value
from praatseg.core.messages import shell_command


def changed(method: Method) -> dict[str, Value]:
    values = method.settings()
    return {one.name: values[one.name] for one in method.parameters() if values[one.name] != one.default}


def as_typed(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def model_name(method: Method) -> str | None:
    model = getattr(method, "model", None)
    return None if model is None else unquote(Path(model).name)


def changes(methods: Sequence[Method], *, parameters: bool = True) -> list[str]:
    """A sentence for each method that is not as it was shipped."""
    sentences = []
    for method in methods:
        own = [f"the model {model}"] if (model := model_name(method)) else []
        if parameters:
            own += [f"{name}={as_typed(value)}" for name, value in changed(method).items()]
        if own:
            sentences.append(f"{method.name} uses {', '.join(own)}.")
    return sentences


def command(sound: str, method: Method, *, model: str | None = None, options: Sequence[str] = ()) -> str:
    words = ["praatseg", "segment", _as_path(sound), "-m", method.name]
    if model is not None:
        words += ["--model", _as_path(model)]
    for name, value in changed(method).items():
        words += ["--set", f"{name}={as_typed(value)}"]
    return shell_command(*words, *options)


def python(sound: str, target: str, method: Method, *, model: str | None, channel: int | None) -> str:
    options = {"model": model, "channel": channel, **changed(method)}
    arguments = [repr(sound), repr(method.name)]
    arguments += [f"{name}={value!r}" for name, value in options.items() if value is not None]
    call = ", ".join(arguments)
    if len(call) > 60:
        call = "".join(f"\n    {argument}," for argument in arguments) + "\n"
    return f"import praatseg\n\nresult = praatseg.segment({call})\nresult.save({target!r})"


def _as_path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
