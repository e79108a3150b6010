"""Instances from files and from the bundled examples, and back to files."""

from pathlib import Path

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import PathLike, read_text, write_text
from wavecol.instances.instance import Instance
from wavecol.instances.net_format import parse_network, parse_traffic

_BUNDLED = Path(__file__).parent / "data"


def examples() -> list[str]:
    """The names of the bundled instances.

    >>> "nsf-uniform" in examples()
    True
    """
    return sorted(path.stem for path in _BUNDLED.glob("*.json"))


def read(source: PathLike, traffic: PathLike | None = None) -> Instance:
    """Read a JSON instance, a bundled example by its name, or a ``.net`` network with its ``.trf`` traffic.

    The format is recognised from the content.

    >>> read("nsf-uniform")
    <Instance nsf-uniform: 14 nodes, 21 links, 182 directed requests>
    """
    path = _locate(source)
    text = read_text(path)
    if text.lstrip()[0] in "{[" or Path(path).suffix.lower() == ".json":
        from wavecol.instances.json_format import parse_instance  # pydantic is slow to import

        if traffic is not None:
            raise InputError(f"{source}: holds its own demands; a traffic file goes with a .net network")
        return parse_instance(text, path)
    nodes, links = parse_network(text, path)
    if traffic is None:
        raise InputError(f"{source}: a .net network holds no demands; name its .trf file with --traffic")
    demands = parse_traffic(read_text(traffic), traffic, len(nodes))
    return Instance(name=Path(traffic).stem, nodes=nodes, links=links, demands=demands)


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance as JSON, atomically."""
    from wavecol.instances.json_format import render_instance

    write_text(path, render_instance(instance))


def _locate(source: PathLike) -> PathLike:
    name = str(source)
    if name in examples() and not Path(source).is_file():
        return _BUNDLED / f"{name}.json"
    if name == Path(source).stem and not Path(source).exists():
        raise InputError(f"{source}: no such file, and {unknown('example', name, examples())}")
    return source
