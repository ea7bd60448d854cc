"""Open-PSA models, written from short descriptions."""

import io

from coalrank.bundles import pack


def xml(part):
    """A number is a float, a tuple is a tag and its parts, and a text stands as it is."""
    if isinstance(part, tuple):
        tag, *parts = part
        return f"<{tag}>{''.join(map(xml, parts))}</{tag.split()[0]}>"
    return part if isinstance(part, str) else f'<float value="{part}"/>'


TIME = "<system-mission-time/>"


def used(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def parameter(name):
    return f'<parameter name="{name}"/>'


def defined(kind, name, *parts, more=""):
    return xml((f'define-{kind} name="{name}" {more}', *parts))


def group(name, model, members, chance, factors):
    """`factors` is a list, or a dictionary by level."""
    levels = factors.items() if isinstance(factors, dict) else [(None, factor) for factor in factors]
    written = [("factor" if level is None else f'factor level="{level}"', factor) for level, factor in levels]
    listed = ("members", *(f'<basic-event name="{member}"/>' for member in members))
    parts = listed, ("distribution", chance), ("factors", *written)
    return defined("CCF-group", name, *parts, more=f'model="{model}"')


def model(*definitions, container='define-fault-tree name="T"'):
    """Each definition has a line of its own, from line 2."""
    return xml(("opsa-mef", (container, *(f"\n{definition}" for definition in definitions))))


def together(**files):
    """The files as they are sent, each with `.xml` after its name."""
    packed = io.BytesIO()
    contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    pack([(f"{name}.xml", io.BytesIO(content)) for name, content in contents.items()], packed)
    return packed.getvalue()
