"""Tunes `default` to a set of questions, and puts the winner to work."""

from lingcomp import Compressor, load_program
from lingcomp_evaluation import load_items
from lingcomp_evolution import evolve

items = load_items()  # a small sample; give the path of your own data
search = evolve(items, 8, out="lingcomp-runs/tuned", start="default", islands=2, generations=2, overwrite=True)

winner, start = search.test
print(f"On the test split: {winner.fitness.value:.2f}, where {start.name} has {start.fitness.value:.2f}")
for step in search.lineage()[1:]:
    print(f"  generation {step.generation}: {step.change}")

compressor = Compressor(8, program=load_program("lingcomp-runs/tuned/best.py"))
print(*(result.text for result in compressor.compress_passages(items[0].passages, items[0].question) if result.text))
