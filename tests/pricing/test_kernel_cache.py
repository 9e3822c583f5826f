import os
import subprocess
import sys

# Root may write anywhere, so the answer that a read-only install would give is put in by hand.
_FROM_A_READ_ONLY_INSTALL = """
import os
os.access = lambda path, mode: False
import pricing.bonds
pricing.yield_from_price(pricing.cash_flows(4, "2030-01-15", "2024-01-16"), 100)
print(sum(pricing.bonds._compound_yields._compiled.stats.cache_hits.values()))
"""


def test_a_read_only_install_keeps_its_kernels_in_the_users_cache(tmp_path):
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", _FROM_A_READ_ONLY_INSTALL]
    assert [int(subprocess.check_output(command, env=environment)) for _ in range(2)] == [0, 1]
    assert list((tmp_path / "tsydb").rglob("*.nbi"))
