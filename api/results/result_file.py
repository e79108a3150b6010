"""The result file."""

from wavecol.instances.files import PathLike, read_text, write_text
from wavecol.models.core.result import Result

FORMAT = "wavecol-result/1"


def read_result(path: PathLike) -> Result:
    """Read a result file. That does not check the plan: `check` does."""
    from wavecol.instances.documents import parse  # pydantic is slow to import

    return parse(read_text(path), path, Result, FORMAT)


def write_result(result: Result, path: PathLike) -> None:
    """Write a result as JSON, atomically."""
    write_text(path, render_result(result))


def render_result(result: Result) -> str:
    from wavecol.instances.documents import members, render

    return render({"format": FORMAT, **members(result)})
