"""Other people's measurements and models, which the project does not carry."""

import os
from pathlib import Path

import pytest


def reference(name):
    folder = os.environ.get("WAVES_REFERENCE_DATA")
    if not folder:
        pytest.skip("WAVES_REFERENCE_DATA is not set")
    return Path(folder) / name
