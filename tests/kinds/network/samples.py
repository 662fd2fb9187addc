"""Small random networks of gates and links, with shared blocks and negation. All invented."""


def pool(rng, most=2):
    parts = [
        {
            "name": f"p{index}",
            "mtbf": 10 ** rng.uniform(2, rng.choice([3.5, 7])),
            "mttr": rng.choice([1, 8, 48]),
            "cost": rng.choice([1, 2, 2.5, 7]),
            "load": rng.randint(0, 3),
        }
        for index in range(rng.choice([1, 1, 1, 2]))
    ]
    return {"count": f"{rng.choice([0, 1, 1])}..{most if len(parts) == 1 else 1}", "parts": parts}


def gates(rng, names, negation=0.0, sharing=0.3):
    """`works` and `gates` that name every block, and some more than once."""
    waiting, known, named = list(names), list(names), {}
    while len(waiting) > 1 or not named:
        rng.shuffle(waiting)
        inputs = [waiting.pop() for _ in range(min(len(waiting), rng.randint(2, 3)))]
        inputs += rng.choices(known, k=rng.randint(1, 2) * (rng.random() < sharing))
        inputs = [f"not {each}" if rng.random() < negation else each for each in inputs]
        forms = [" and ".join(inputs), " or ".join(inputs)]
        forms.append(f"atleast({rng.randint(1, len(inputs))}, {', '.join(inputs)})")
        name = f"g{len(named)}"
        named[name] = rng.choice(forms)
        waiting.append(name)
        known.append(name)
    return {"works": named.pop(waiting[0]), "gates": named}


def links(rng, names):
    """`links` and `junctions` in which every block is on some way through."""
    junctions = [f"j{index}" for index in range(rng.randint(0, 2))]
    waiting, placed, chains = [*names, *junctions], [], []
    rng.shuffle(waiting)
    while waiting:
        new = [waiting.pop() for _ in range(min(len(waiting), rng.randint(1, 3)))]
        chain = [rng.choice(["in", *placed]), *new, rng.choice(["out", *placed])]
        chains.append(rng.choice([" -> ", " -> ", " -- "]).join(chain))
        placed += new
    return {"links": chains, "junctions": junctions}


def sample(rng):
    blocks = {f"n{index}": pool(rng) for index in range(rng.randint(2, 5))}
    form = links(rng, blocks) if rng.random() < 0.4 else gates(rng, blocks, rng.choice([0, 0, 0.3]))
    return {"kind": "network", "blocks": blocks, **form}
