"""Baselines that score text with a small neural model, on the CPU."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from lingcomp.results import Passage
from lingcomp_evaluation.models.local import loading
from lingcomp_evaluation.systems.baselines import best_pieces, sentences, titled

_BATCH, _WINDOW = 16, 512


@cache
def pretrained(name: str, kind: str) -> tuple[Any, Any]:
    with loading(name) as transformers:
        return transformers.AutoTokenizer.from_pretrained(name), getattr(transformers, kind).from_pretrained(
            name
        ).eval()


class EmbeddingSimilarity:
    """Keeps the sentences nearest to the query, or without one, to the mean of all sentences."""

    def __init__(self, model: str) -> None:
        self._tokenizer, self._model = pretrained(model, "AutoModel")

    def __call__(self, passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
        pieces = sentences(passages)
        if not pieces:
            return [""] * len(passages)
        vectors = self._embed([titled(passages, piece) for piece in pieces])
        target = self._embed([query])[0] if query else vectors.mean(axis=0)
        return best_pieces(passages, pieces, (vectors @ target).tolist(), ratio)

    def _embed(self, texts: list[str]) -> Any:
        import torch

        order = np.argsort([len(text) for text in texts], kind="stable")  # so that a batch needs little padding
        blocks = []
        for start in range(0, len(texts), _BATCH):
            batch = [texts[index] for index in order[start : start + _BATCH]]
            inputs = self._tokenizer(batch, padding=True, truncation=True, return_tensors="pt")
            with torch.inference_mode():
                states = self._model(**inputs).last_hidden_state * inputs["attention_mask"].unsqueeze(-1)
                blocks.append(torch.nn.functional.normalize(states.sum(dim=1)).numpy())
        return np.vstack(blocks)[np.argsort(order)]


class SelectiveContext:
    """Li et al. 2023, with words as the units: keeps those that surprise a language model most."""

    def __init__(self, model: str) -> None:
        self._tokenizer, self._model = pretrained(model, "AutoModelForCausalLM")

    def __call__(self, passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
        pieces = [(index, word) for index, passage in enumerate(passages) for word in passage.text.split()]
        scores = [score for passage in passages for score in self._self_information(passage.text)]
        return best_pieces(passages, pieces, scores, ratio)

    def _self_information(self, text: str) -> list[float]:
        """For each word, the sum over its tokens."""
        import torch

        starts = [word.start() for word in re.finditer(r"\S+", text)]
        if not starts:
            return []
        encoded = self._tokenizer(text, return_offsets_mapping=True, add_special_tokens=False)
        losses = []
        for start in range(0, len(encoded["input_ids"]), _WINDOW):
            window = torch.tensor([self._tokenizer.eos_token_id, *encoded["input_ids"][start : start + _WINDOW]])
            with torch.inference_mode():
                logits = self._model(window[None, :-1]).logits[0]
                losses += torch.nn.functional.cross_entropy(logits, window[1:], reduction="none").tolist()
        owners = np.searchsorted(starts, [end - 1 for _, end in encoded["offset_mapping"]], side="right") - 1
        return [float(total) for total in np.bincount(owners.clip(0), losses, len(starts))]
