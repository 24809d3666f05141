"""Choose an export by its file's ending."""

from collections.abc import Callable

import raytrace
from edgeray.case.loading import CaseSource, load_case
from edgeray.case.model import Case
from edgeray.coupling.optics import Tracer
from edgeray.output.exports.drawings import profile_csv, profile_dxf, profile_svg
from edgeray.output.exports.mesh import trough_stl
from edgeray.output.exports.soltrace import soltrace_input, soltrace_notes
from edgeray.results.safe_files import PathLike, known_suffix, write_file
from edgeray.text_files.inputs import inputs_guarded

WRITERS: dict[str, Callable[[Case, raytrace.Collector], str | bytes]] = {
    ".csv": profile_csv,
    ".svg": profile_svg,
    ".dxf": profile_dxf,
    ".stl": trough_stl,
    ".stinput": soltrace_input,
}


def export(case: CaseSource, path: PathLike, *, force: bool = False) -> list[str]:
    """Write the collector as .csv, .svg, .dxf, .stl or SolTrace's .stinput. Returns warnings."""
    suffix = known_suffix(path, WRITERS)
    with inputs_guarded():
        tracer = Tracer.of(load_case(case))
        write_file(path, WRITERS[suffix](tracer.case, tracer.collector), force=force)
    is_soltrace = suffix == ".stinput"
    return tracer.warnings() + (
        soltrace_notes(tracer.case, tracer.collector) if is_soltrace else []
    )
