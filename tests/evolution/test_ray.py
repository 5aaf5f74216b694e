from lingcomp_evolution import evolve
from tests.evolution.programs import towns
from tests.integrations.ray_cluster import ray_address  # noqa: F401


def test_a_search_on_ray_gives_the_result_of_one_at_home(ray_address, lead, tmp_path, request):  # noqa: F811
    options = {"start": lead, "islands": 2, "offspring": 3, "generations": 2}
    there = evolve(towns(), out=tmp_path / "there", ray=ray_address, **options)
    request.getfixturevalue("quick")
    assert there == evolve(towns(), out=tmp_path / "here", **options)
    assert len(there.candidates) == 13
