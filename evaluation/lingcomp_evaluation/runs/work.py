"""The work of a run: compress, measure, read. All that is slow or paid goes through the cache, and so resumes."""

import logging
from bisect import bisect_left
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from lingcomp.counting import count_words
from lingcomp.errors import OptionError
from lingcomp_evaluation.cache import Cache
from lingcomp_evaluation.items import Item, digest
from lingcomp_evaluation.models.client import Client
from lingcomp_evaluation.protocol import Panel
from lingcomp_evaluation.ratios import AUTO, Ratio, number
from lingcomp_evaluation.runs.samples import UNCOMPRESSED, Sample, Scorer
from lingcomp_evaluation.runs.settings import Settings
from lingcomp_evaluation.systems.case import Case, Output, uncompressed
from lingcomp_evaluation.systems.catalogue import System
from lingcomp_evaluation.systems.compression import Batch, chooses_ratio, compress_batch, driver_for
from lingcomp_evaluation.systems.footprint import peak_memory

logger = logging.getLogger("lingcomp")

_ANY_RATIO = 2.0

Compress = Callable[[Batch], list[Output]]


@dataclass(frozen=True)
class Workers:
    """Where compression runs. `map` returns results in order; each batch is cached as it arrives."""

    map: Callable[[Compress, Iterable[Batch]], Iterable[list[Output]]] = map
    batch_size: int = 1


class Subject:
    """An item, with what every system needs of it worked out once."""

    def __init__(self, item: Item, *, query: bool) -> None:
        self.item, self.scorer = item, Scorer(item)
        self.case = case = Case.of(item, query=query)
        self.key = digest(case.query, [(each.text, each.title, each.score) for each in case.passages], case.messages)


@dataclass(frozen=True)
class Job:
    """One row of the results. The uncompressed row has no system.

    At "auto", a system that cannot choose its ratio is given the one that the job it `follows` reaches.
    A lower top-k keeps `k` passages, or if that is None, as many as come nearest to the ratio.
    """

    system: System | None
    ratio: Ratio | None
    subjects: Sequence[Subject]
    follows: "Job | None" = None
    k: int | None = None

    @property
    def name(self) -> str:
        return UNCOMPRESSED if self.system is None else self.system.name


def jobs_for(subjects: Sequence[Subject], systems: Sequence[System], ratios: Sequence[Ratio]) -> list[Job]:
    """Makes every compressor, so that one which cannot be made fails before anything is paid."""
    is_chat = any(subject.case.messages for subject in subjects)
    choosers = [system for system in systems if chooses_ratio(system, for_history=is_chat)] if AUTO in ratios else []
    if AUTO in ratios and not choosers:
        raise OptionError("the ratio auto needs a system that can choose its ratio, such as default")
    jobs = [Job(None, None, subjects)]
    for system in systems:
        for ratio in ratios if system.has_ratios else [None]:
            follows = Job(choosers[0], AUTO, subjects) if ratio == AUTO and system not in choosers else None
            choosy = driver_for(system, _ANY_RATIO if follows else ratio).needs_messages
            if fitting := [subject for subject in subjects if subject.case.messages or not choosy]:
                jobs.append(Job(system, ratio, fitting, follows))
    return jobs


@dataclass(frozen=True)
class Work:
    settings: Settings
    cache: Cache
    client: Client
    panel: Panel | None
    workers: Workers
    attempt: str

    def samples(self, job: Job, advance: Callable[[], None]) -> Generator[Sample, None, None]:
        """`advance` is called twice for each item. Reading waits for compression, whose timing it would disturb."""
        outputs = []
        for output in self._outputs(self._sized(job)):
            outputs.append(output)
            advance()
        pairs = zip(job.subjects, outputs, strict=True)
        samples = (subject.scorer.sample(job.name, job.ratio, output) for subject, output in pairs)
        for sample in samples if self.panel is None else self._read(self.panel, job, samples, outputs):
            yield sample
            advance()

    def _sized(self, job: Job) -> Job:
        """With the number that its system is built from."""
        if job.system is not None and job.system.is_top_k:
            return Job(job.system, self.k_of(job), job.subjects)
        return Job(job.system, self._ratio_of(job), job.subjects)

    def _ratio_of(self, job: Job) -> Ratio | None:
        if job.follows is None:
            return job.ratio
        done = [pair for pair in zip(job.subjects, self._outputs(job.follows), strict=True) if not pair[1].error]
        before = sum(count_words(subject.item.context) for subject, _ in done)
        after = sum(count_words(output.text) for _, output in done)
        return max(round(before / max(after, 1), 2), 1.0)

    def k_of(self, job: Job) -> int:
        """Of a lower top-k: the one whose mean size is nearest."""
        if job.k is not None:
            return job.k
        share = 1 / (number(self._ratio_of(job)) or 1)
        return min(self.ks_around(job, share), key=lambda k: abs(_share_kept(job, k) - share))

    def ks_around(self, job: Job, share: float) -> list[int]:
        """Of a lower top-k: the least k that keeps this share of the words, and the one before it."""
        most = max(len(subject.case.passages) for subject in job.subjects)
        enough = 1 + bisect_left(range(1, most), share, key=partial(_share_kept, job))
        return [k for k in (enough - 1, enough) if k]

    def _key(self, system: System, ratio: Ratio | None, subject: Subject) -> str:
        scope = None if system.known else (self.attempt, system.name, subject.item.dataset, subject.item.id)
        return digest(system.identity, ratio, subject.key, scope)

    def _outputs(self, job: Job) -> Iterator[Output]:
        if job.system is None:
            yield from (uncompressed(subject.case) for subject in job.subjects)
            return
        keys = [self._key(job.system, job.ratio, subject) for subject in job.subjects]
        saved = [None if self.settings.fresh else self.cache.output(key) for key in keys]
        missing = [index for index, found in enumerate(saved) if found is None]
        size = self.workers.batch_size
        parts = [missing[start : start + size] for start in range(0, len(missing), size)]
        batches = (Batch(job.system, job.ratio, tuple(job.subjects[index].case for index in part)) for part in parts)
        results = zip(parts, self.workers.map(compress_batch, batches), strict=True)
        made: dict[int, Output] = {}
        for index, found in enumerate(saved):
            if found is None and index not in made:
                made = dict(zip(*next(results), strict=True))
                self.cache.keep_outputs({keys[at]: vars(output) for at, output in made.items() if not output.error})
            yield made[index] if found is None else Output(**found)

    def _read(self, panel: Panel, job: Job, samples: Iterable[Sample], outputs: Sequence[Output]) -> Iterator[Sample]:
        def read(subject: Subject, sample: Sample, output: Output) -> Sample:
            if output.error:
                return sample
            readings = panel.read(self.client, subject.item, output.for_reader, compressed=job.system is not None)
            return replace(sample, readings=readings)

        with ThreadPoolExecutor(self.settings.concurrency) as pool:
            try:
                yield from pool.map(read, job.subjects, samples, outputs)
            except BaseException as error:
                self.client.stop("interrupted")  # calls under way still end, and are cached
                if isinstance(error, KeyboardInterrupt):
                    logger.warning("lingcomp: waiting for the calls under way; Ctrl-C again gives them up")
                raise

    def peak_memory(self, jobs: Sequence[Job]) -> float | None:
        """Of one system, on the longest context that it had."""
        job, subject = max(
            ((job, subject) for job in jobs for subject in job.subjects),
            key=lambda pair: sum(len(passage.text) for passage in pair[1].case.passages),
        )
        job = self._sized(job)
        if job.system is None:
            return None
        key = digest("memory", self._key(job.system, job.ratio, subject))
        peak: float | None = None if self.settings.fresh else self.cache.output(key)
        if peak is None:
            peak = peak_memory(Batch(job.system, job.ratio, (subject.case,)))
            self.cache.keep_outputs({key: peak})
        return peak


def _share_kept(job: Job, k: int) -> float:
    cases = tuple(subject.case for subject in job.subjects)
    outputs = compress_batch(Batch(job.system, k, cases)) if job.system else []
    whole = sum(count_words(subject.item.context) for subject in job.subjects)
    return sum(count_words(output.text) for output in outputs) / max(whole, 1)
