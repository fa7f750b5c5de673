"""The `praatseg` command: gathers the commands, and turns errors into messages and exit codes."""

import atexit
import gc
import importlib
import io
import sys
import warnings
from typing import Annotated

import typer

from praatseg import __version__
from praatseg.batch.workers import one_thread_each
from praatseg.cli.output import examples, say
from praatseg.core.messages import explain, is_expected
from praatseg.errors import PraatsegWarning, UsageError

#: Each is a module of this folder, with a `command` and its `EXAMPLES`, or with an `app` of subcommands.
COMMANDS = (
    *("demo", "align", "pronunciations", "segment", "review", "vot", "measure", "cut"),
    *("convert", "evaluate", "train", "tune", "methods", "plugin", "dashboard"),
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"praatseg {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Place phone boundaries in any language, from the sound or a transcription, as Praat TextGrid tiers."""


def build_app(first_argument: str = "") -> typer.Typer:
    """With all commands, or, to start sooner, just the one that is called."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
        epilog=examples(
            "praatseg demo\npraatseg align recordings --transcripts words.csv\npraatseg segment recordings\n"
            "praatseg measure recordings -o table.csv"
        ),
    )
    app.callback()(_root)
    for name in [first_argument] if first_argument in COMMANDS else COMMANDS:
        module = importlib.import_module(f"praatseg.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name, epilog=examples(module.EXAMPLES))(module.command)
    return app


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    say(f"Note: {message}")


def _run(arguments: list[str] | None) -> int:
    """Return the exit code. Without arguments of ours, Typer expands the wildcards that Windows leaves."""
    given = sys.argv[1:] if arguments is None else arguments
    if not given:
        given = arguments = ["--help"]
    try:
        return build_app(given[0])(args=arguments, prog_name="praatseg", standalone_mode=False) or 0
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except Exception as error:
        if is_expected(error):
            say(f"Error: {explain(error)}")
            return 2 if isinstance(error, UsageError) else 1
        # Typer's own errors have no class that is public in all its versions.
        if not hasattr(error, "format_message"):
            raise
        message, context = error.format_message(), getattr(error, "ctx", None)
        if message.startswith("Usage:"):
            say(message)
        else:
            say(f"Error: {message}\nSee: {context.command_path if context else 'praatseg'} --help")
        return 2


# CPython keeps its frames in blocks of 16 kB, and maps and unmaps one at every call that crosses a block's
# end. A busy loop at that depth pays a page fault for each call. With a frame this large, `_run` gets a block
# that also has room for all that it calls.
_run.__code__ = _run.__code__.replace(co_stacksize=17_000)


def main(arguments: list[str] | None = None) -> None:
    """Run the command line and exit. Without `arguments`, they are the process's own."""
    if arguments is None:
        # Garbage collection during imports and at exit would take a tenth of a short run.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A legacy Windows code page has no IPA.
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), one_thread_each():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", PraatsegWarning)
        warnings.showwarning = _show_warning
        sys.exit(_run(arguments))
