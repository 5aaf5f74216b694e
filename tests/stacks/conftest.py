"""These tests run in an environment of their own, by `make test-stacks`."""

import pytest

from tests.stacks import gateway as gateways
from tests.stacks.loopback import confine
from tests.stacks.stand_in import serving
from tests.test_docs import ROOT, blocks

HOSTS = set()
confine(HOSTS.add)


@pytest.fixture(scope="session")
def provider():
    with serving() as server:
        yield server
    assert {"127.0.0.1"} == HOSTS


@pytest.fixture(scope="session")
def gateway(provider, tmp_path_factory):
    """With the configuration that the docs give."""
    config = "".join(blocks(ROOT / "docs" / "gateway.md", "yaml"))
    with gateways.running(config, tmp_path_factory.mktemp("gateway"), provider.address) as started:
        yield started
