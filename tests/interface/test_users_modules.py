"""A notebook's folder may hold modules that are named like ours."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from dagster_project.store.code_version import method_version

pytestmark = pytest.mark.builds

ROOT = Path(__file__).parents[2]
USERS_CODE = "print('ran', __name__)\nMINE = True\n"
READ = """
import tsydb
db = tsydb.connect(HOME)
assert len(db.sql("from security_days")) and len(db.history("10y")) and db.security("10y").cusip
"""


@pytest.fixture(scope="module")
def older_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("older")
    with tarfile.open(ROOT / "tests" / "releases" / "home_1.tar.xz") as packed:
        packed.extractall(home, filter="data")
    return home


@pytest.fixture
def notebook(older_home, tmp_path, write):
    """Runs code beside the user's files, and returns the lines that it prints."""

    def run(code, *files):
        for name in files:
            write(name, USERS_CODE)
        path = os.pathsep.join([os.environ["PYTHONPATH"], str(ROOT)])
        done = subprocess.run(
            [sys.executable, "-c", f"HOME = {str(older_home)!r}\n{code}"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run


def test_the_version_is_of_our_code_alone(notebook):
    code = "from dagster_project.store.code_version import method_version; print(method_version())"
    assert notebook(code, "models.py", "pricing.py", "sql/mine.sql") == [method_version()]


@pytest.mark.slow
def test_an_older_file_is_read_without_running_the_users_modules(notebook):
    code = f"{READ}print('read')\nimport models, pricing, sql\nassert models.MINE and pricing.MINE and sql.MINE"
    printed = notebook(code, "models.py", "pricing.py", "sql.py")
    assert printed == ["read", "ran models", "ran pricing", "ran sql"]


def test_packages_that_the_user_has_imported_stay_theirs(notebook):
    code = f"import models.raw, pricing{READ}import models.bonds\nfrom models import raw\nassert raw.MINE"
    printed = notebook(code, "models/__init__.py", "models/raw.py", "models/bonds.py", "pricing/__init__.py")
    assert printed == ["ran models", "ran models.raw", "ran pricing", "ran models.bonds"]


@pytest.mark.slow
def test_reading_leaves_the_name_models_free_for_a_later_module(notebook):
    code = f"{READ}import sys\nsys.path.insert(0, 'later')\nimport models"
    assert notebook(code, "later/models.py") == ["ran models"]


@pytest.mark.slow
@pytest.mark.parametrize(("first", "file"), [("", "pricing.py"), ("import pricing", "pricing/__init__.py")])
def test_what_needs_pricing_names_the_file_that_hides_it(notebook, tmp_path, first, file):
    code = f"""{first}{READ}
note = db.security("10y")
for call, *arguments in [
    (db.curve, "riskfree"), (note.cash_flows,), (note.payments,),
    (note.price_from_yield, 4), (note.yield_from_price, "99-16"), (note.price_on_curve, "riskfree"),
]:
    try:
        call(*arguments)
    except tsydb.TsydbError as error:
        print(error)
"""
    errors = notebook(code, file)[bool(first) :]
    assert len(errors) == 6
    assert all(str(tmp_path / file) in error and "Rename" in error for error in errors)
