"""The solver's folders include each other in one direction."""

import re

ORDER = ["grid", "kernels", "kernels/field", "kernels/fluid", "kernels/coupling",
         "kernels/measuring", "kernels/particles", "solver/plan", "solver/mesh", "solver/body",
         "solver/boundaries", "solver/stepping", "solver/particles", "solver/measuring",
         "solver/start", "solver", "solver/regrid"]


def test_includes_run_one_way(source_dir):
    root = source_dir / "core/src"
    files = [file for top in ("grid", "kernels", "solver") for file in root.glob(f"{top}/**/*pp")]
    assert {str(file.parent.relative_to(root)) for file in files} == set(ORDER)
    for file in files:
        rank = ORDER.index(str(file.parent.relative_to(root)))
        for folder in re.findall(r'#include "((?:grid|kernels|solver)(?:/\w+)?)/\w+\.hpp"',
                                 file.read_text()):
            assert ORDER.index(folder) <= rank, f"{file.name} includes from {folder}"
