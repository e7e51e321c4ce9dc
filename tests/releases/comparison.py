"""What today's code no longer offers, or no longer says. Whatever it has added is passed over."""

INSIDE = " > "
REQUIRED, OPTIONAL = "required", "optional"


def breaks(released, today):
    """Both give each name, such as `vigie demo > --port`, the traits that a program relies on."""
    found = []
    for name, traits in released.items():
        if name in today:
            # To stop requiring something breaks no program.
            lost = [trait for trait in traits if trait not in (*today[name], REQUIRED)]
            found += [f"{name}: no longer “{trait}”" for trait in lost]
        elif _parent(name) in today or _parent(name) not in released:
            found.append(f"{name}: gone")
    for name, traits in today.items():
        # What is required inside something new binds no earlier program.
        if name not in released and REQUIRED in traits and _parent(name) in released:
            found.append(f"{name}: new and required")
    return found


def _parent(name):
    return name.rpartition(INSIDE)[0]


def unsaid(then, now, place):
    """Where the JSON value `now` differs from `then`, other than by having more fields."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in now:
                yield from unsaid(value, now[key], f"{place}{INSIDE}{key}")
            else:
                yield f"{place}{INSIDE}{key}: gone"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for position, pair in enumerate(zip(then, now, strict=True)):
            yield from unsaid(*pair, f"{place}{INSIDE}{position}")
    elif then != now:
        yield f"{place}: was {then!r:.200}, is {now!r:.200}"
