"""FrugalPrompt (Raiyan et al. 2025): keeps the words that contribute most to an encoder's first position.

Each sentence is encoded by itself. Its tokens' contributions are scaled from 0 to 1 and multiplied by the sentence's
LexRank weight, and a word has the sum of its tokens.

Contributions are GlobEnc's (Modarressi et al. 2022). In each layer, a token's contribution to another is the norm of
its share in that token's state, followed through attention, the residual connection and both layer normalisations.
The layers are then multiplied out.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lingcomp.arrays import Scores
from lingcomp.errors import OptionError
from lingcomp.results import Passage
from lingcomp_evaluation.metrics.words import words
from lingcomp_evaluation.systems.baselines import best_pieces, sentences
from lingcomp_evaluation.systems.neural import pretrained, word_scores

_LAID_OUT_AS_BERT = ("bert", "electra", "roberta", "xlm-roberta")
_WINDOW = 510  # of 512 positions, two are special tokens'
_LINKED = 0.03  # the cosine above which the `lexrank` package, which the authors call, links two sentences


class FrugalPrompt:
    def __init__(self, model: str) -> None:
        self._tokenizer, self._encoder = pretrained(model, "AutoModel")
        if self._encoder.config.model_type not in _LAID_OUT_AS_BERT:
            raise OptionError(f"frugalprompt needs a BERT, ELECTRA or RoBERTa encoder, and {model} is none of these")

    def __call__(self, passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
        found = sentences(passages)
        pieces = [(index, word) for index, sentence in found for word in sentence.split()]
        return best_pieces(passages, pieces, self.scores([sentence for _, sentence in found]), ratio)

    def scores(self, texts: Sequence[str]) -> list[float]:
        """One for each word of these sentences."""
        saliencies = (word_scores(self._tokenizer, text, self._of_tokens, _WINDOW) for text in texts)
        return [score for weight, each in zip(lexrank(texts), saliencies, strict=True) for score in weight * each]

    def _of_tokens(self, tokens: list[int]) -> list[float]:
        import torch

        framed = torch.tensor([self._tokenizer.cls_token_id, *tokens, self._tokenizer.sep_token_id])
        with torch.inference_mode():
            *earlier, last = (layer.double() for layer in contributions(self._encoder, framed))
            to_first = last[0]
            for layer in reversed(earlier):
                to_first = to_first @ layer
        # As the authors do, with the two special tokens still among them.
        scaled = (to_first - to_first.min()) / (to_first.max() - to_first.min())
        return list(scaled[1:-1].tolist())


def lexrank(texts: Sequence[str]) -> Scores:
    """How often a random walk between similar sentences visits each (Erkan and Radev 2004); the mean is 1.

    The authors give it no corpus, so every word weighs the same.
    """
    counts = [Counter(words(text)) for text in texts]
    columns = {word: at for at, word in enumerate({word: None for count in counts for word in count})}
    vectors = np.zeros((len(texts), len(columns)))
    for vector, count in zip(vectors, counts, strict=True):
        vector[[columns[word] for word in count]] = list(count.values())
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True).clip(1)
    links = (vectors @ vectors.T > _LINKED) | np.eye(len(texts), dtype=bool)
    # Links run both ways, so the walk settles at each sentence's share of the links in its own group.
    degrees, groups = links.sum(axis=1), np.arange(len(texts))
    while ((joined := np.array([groups[row].min() for row in links], dtype=int)) != groups).any():
        groups = joined
    weights: Scores = degrees * np.bincount(groups)[groups] / np.bincount(groups, degrees)[groups]
    return weights


def contributions(encoder: Any, tokens: Any) -> Iterator[Any]:
    """For each layer, a matrix [i, j]: how much the input at j contributes to the output at i."""
    states = encoder.embeddings(input_ids=tokens[None])[0]
    if hasattr(encoder, "embeddings_project"):  # ELECTRA's embeddings can be narrower than its layers
        states = encoder.embeddings_project(states)
    for layer in encoder.encoder.layer:
        matrix, states = _through(layer, states, encoder.config.num_attention_heads)
        yield matrix


def _through(layer: Any, states: Any, heads: int) -> tuple[Any, Any]:
    """The layer's contributions, and its output."""
    import torch

    attention, mixing, first_norm = layer.attention.self, layer.attention.output.dense, layer.attention.output.LayerNorm
    queries, keys, values = (
        project(states).unflatten(1, (heads, -1)) for project in (attention.query, attention.key, attention.value)
    )
    weights = (torch.einsum("ihd,jhd->hij", queries, keys) / keys.shape[-1] ** 0.5).softmax(-1)
    attended = states + mixing(torch.einsum("hij,jhd->ihd", weights, values).flatten(1))
    halfway = first_norm(attended)
    fed = halfway + layer.output.dense(layer.intermediate(halfway))

    def normalised(shares: Any) -> Any:
        """Both normalisations, but for their division by the spread of the whole state, which comes last."""
        for norm in (first_norm, layer.output.LayerNorm):
            shares = (shares - shares.mean(-1, keepdim=True)) * norm.weight
        return shares

    # [j, head, width]: what token j hands on through each head.
    offers = normalised(torch.einsum("jhd,whd->jhw", values, mixing.weight.unflatten(1, (heads, -1))))
    # The squared norm of a weighted sum of offers, from their inner products: the sums themselves would take gigabytes.
    taken = weights.permute(2, 1, 0)  # [j, i, head]
    norms = ((taken @ (offers @ offers.mT)) * taken).sum(-1).clamp(min=0).sqrt().T
    own = torch.einsum("hii,ihw->iw", weights, offers) + normalised(states)
    norms.diagonal().copy_(own.norm(dim=-1))
    spread = attended.std(-1, correction=0) * fed.std(-1, correction=0)
    return norms / spread[:, None], layer.output.LayerNorm(fed)
