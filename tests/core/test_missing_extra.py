import json
from importlib import metadata
from types import SimpleNamespace

import pytest

from lingcomp.errors import MissingDependencyError, needs_extra

COMMIT = {"vcs": "git", "commit_id": "abc1"}


@pytest.mark.parametrize(
    ("origin", "address"),
    [
        ({"url": "https://example.org/a.git", "vcs_info": COMMIT}, "git+https://example.org/a.git@abc1"),
        ({"url": "https://me:secret@example.org/a.git", "vcs_info": COMMIT}, "git+https://example.org/a.git@abc1"),
        ({"url": "ssh://git@example.org/a.git", "vcs_info": COMMIT}, "git+ssh://git@example.org/a.git@abc1"),
        ({"url": "file:///clone", "dir_info": {}}, "git+URL"),
    ],
)
def test_the_message_serves_an_install_from_git_and_a_clone(origin, address, monkeypatch):
    monkeypatch.setattr(metadata, "distribution", lambda name: SimpleNamespace(read_text=lambda _: json.dumps(origin)))
    with pytest.raises(MissingDependencyError) as raised, needs_extra("eval"):
        import no_such_package  # noqa: F401
    assert f'pip install "lingcomp-integrations[eval] @ {address}"' in str(raised.value)
    assert 'pip install ".[eval]"' in str(raised.value)
