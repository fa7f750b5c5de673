"""A control for each of a method's parameters, made from its declaration."""

import math

import numpy as np
import streamlit as st

from praatseg.api.methods import Method, Parameter, Value
from praatseg_dashboard.widgets.snippets import as_typed

_MAX_STEPS = 1000
_HEADINGS = {"decision": "Decision", "analysis": "Analysis (slower)"}


def show(method: Method, revision: int) -> dict[str, Value]:
    """The values that the controls hold. They start from those of `method` at each new `revision`."""
    values = {}
    for step, heading in _HEADINGS.items():
        declared = [one for one in method.parameters() if one.step == step]
        if declared:
            st.caption(f"**{heading}**")
        for one in declared:
            key = f"{method.name} {one.name} {revision}"
            values[one.name] = _control(one, getattr(method, one.name), method.paper.get(one.name), key)
    return values


def _control(declared: Parameter, value: Value, paper: Value | None, key: str) -> Value:
    default = declared.default
    paper = default if paper is None else paper
    presets = f"default {as_typed(default)}, paper {as_typed(paper)}"
    unit = f" ({declared.unit})" if declared.unit else ""
    short = f"both presets: {as_typed(default)}" if paper == default else presets
    label = f"**{declared.name}**{unit} :small[{short}]"
    help = f"{declared.help}.\n\nAllowed: {declared.allowed}; {presets}."
    if isinstance(value, bool):
        return st.toggle(label, value, key=key, help=help)
    if isinstance(value, str):
        if declared.choices:
            return st.selectbox(label, declared.choices, declared.choices.index(value), key=key, help=help)
        return st.text_input(label, value, key=key, help=help, max_chars=200)
    assert declared.low is not None and declared.high is not None
    low, high = declared.low, declared.high
    if isinstance(value, int):
        if high - low > _MAX_STEPS:
            return st.number_input(label, int(low), int(high), value, key=key, help=help)
        return st.slider(label, int(low), int(high), value, key=key, help=help)
    # The steps must not change under the user's hand, so they hold the value that the control began with.
    if key not in st.session_state:
        st.session_state[f"first {key}"] = value
    options = steps(low, high, float(default), float(paper), st.session_state[f"first {key}"], value)
    return st.select_slider(label, options, value, format_func=as_typed, key=key, help=help)


def steps(low: float, high: float, default: float, *others: float) -> list[float]:
    """Round values from `low` to `high`, and the given ones. They lie closer around a small default."""
    if low >= 0 and 0 < default - low < (high - low) / 10:
        rough = np.geomspace(max(low, default / 20), high, 90)
        grid = [float(f"{value:.2g}") for value in rough]
    else:
        power = 10 ** math.floor(math.log10((high - low) / 80))
        step = max(factor * power for factor in (1, 2, 5) if factor * power <= (high - low) / 80 * 1.0001)
        grid = [
            round(index * step, 10) for index in range(math.ceil(low / step), math.floor(high / step) + 1)
        ]
    return sorted(float(value) for value in {low, high, default, *others, *grid} if low <= value <= high)
