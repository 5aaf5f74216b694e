"""The baselines that are written from their papers. The tests marked `models` use the smallest real models."""

import itertools
import random
import shutil

import numpy as np
import pytest

from lingcomp import Passage
from lingcomp.counting import count_words
from lingcomp.errors import InputError, OptionError
from lingcomp_evaluation import evaluate
from lingcomp_evaluation.systems import part_prompt, r2c, selection_p
from lingcomp_evaluation.systems.baselines import budget_of
from lingcomp_evaluation.systems.catalogue import system_from
from lingcomp_evaluation.systems.frugal_prompt import FrugalPrompt, contributions, lexrank
from lingcomp_evaluation.systems.neural import pretrained

GPT2, T5, BERT = "distilbert/distilgpt2", "google-t5/t5-small", "sentence-transformers/all-MiniLM-L6-v2"
LLMLINGUA_2 = "llmlingua-2:microsoft/llmlingua-2-bert-base-multilingual-cased-meetingbank"
TEXT = (
    "It was in the spring of 1921 that the ferry Halvard left Bergen with a cargo of timber, and it is said that "
    "the captain, Ingrid Solberg, had been at sea for most of her life. There was a storm on the way to Aberdeen, "
    "so that some of the timber was lost, but all of the sailors were safe in the end."
)
FUNCTION_WORDS = {"it", "was", "in", "the", "of", "that", "with", "a", "and", "is", "had", "been", "at", "for", "to"}


def compressed(system, ratio, passages, query=""):
    output = system_from(system).build(ratio)([Passage(text) for text in passages], query)
    return output if isinstance(output, str) else " ".join(output)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("head")
    list(selection_p.train(GPT2, [TEXT], folder, steps=6, length=40))
    return folder


@pytest.fixture
def system(request):
    return request.param.format(request.getfixturevalue("trained") if "{}" in request.param else "")


def test_pruning_finds_the_best_words_that_have_their_heads():
    for generator in map(random.Random, range(40)):
        heads = [generator.randrange(part_prompt.TOP, word) for word in range(8)]
        values, sizes = [generator.random() for _ in heads], [generator.choice((1, 1, 1, 3)) for _ in heads]
        budget = generator.randint(1, 10)
        allowed = [
            list(words)
            for count in range(9)
            for words in itertools.combinations(range(8), count)
            if sum(sizes[word] for word in words) <= budget and {heads[word] for word in words} <= {-1, *words}
        ]
        best = max(allowed, key=lambda words: sum(values[word] for word in words))
        assert part_prompt.pruned(heads, values, sizes, budget) == best


def test_pruning_tells_small_values_apart_beside_huge_ones():
    assert part_prompt.pruned([-1, -1, -1, -1], [1e30, 1, 3, 2], [1, 1, 1, 1], 2) == [0, 2]


def test_a_sentence_weighs_more_if_it_comes_first_or_says_more():
    def sentence(passage, information):
        return part_prompt.Sentence((passage, 0), ["a", "b"], [-1, 0], [information, information])

    first, dull, rich, later = part_prompt.sentence_weights(
        [*(sentence(0, each) for each in (2, 2, 4)), sentence(1, 2)]
    )
    assert (first / dull, rich / dull) == pytest.approx((100**4, 2**4))
    assert later < first


def test_r2c_drops_the_weakest_chunks_and_then_takes_most_from_the_weakest_that_stay():
    chunks = [r2c.Chunk(range(start, start + 10), value) for start, value in ((0, 1), (10, 9), (20, 0.1), (30, 3))]
    kept = r2c.two_stage_choice(chunks, [index % 10 for index in range(40)], [1] * 40, budget=12)
    assert kept == {*range(12, 20), *range(36, 40)}


def test_r2c_never_passes_its_budget():
    for generator in map(random.Random, range(200)):
        chunks = [r2c.Chunk(range(start, start + 3), generator.random()) for start in range(0, 15, 3)]
        sizes, budget = [generator.randint(1, 30) for _ in range(15)], generator.randint(1, 150)
        kept = r2c.two_stage_choice(chunks, [generator.random() for _ in sizes], sizes, budget)
        assert sum(sizes[index] for index in kept) <= budget


def test_lexrank_is_where_a_walk_between_similar_sentences_settles():
    texts = ["gulls nest", "gulls terns", "terns dive", "terns fish", "maps sold", "maps lent", "quay", "?"]
    links = np.array([[a == b or bool(set(a.split()) & set(b.split())) for b in texts] for a in texts])
    settled = np.ones(len(texts)) @ np.linalg.matrix_power(links / links.sum(axis=1, keepdims=True), 500)
    assert lexrank(texts) == pytest.approx(settled)
    assert (lexrank(texts).argmax(), len(lexrank([]))) == (1, 0)


@pytest.mark.models
def test_frugalprompt_scores_each_sentence_by_itself_from_0_to_1_and_weighs_it_by_lexrank():
    texts, scorer = ["gulls nest here", "ships sail here", "ships carry wood"], FrugalPrompt(BERT)
    alone = [np.array(scorer.scores([text])) for text in texts]
    assert all(0 <= score <= 1 for score in alone[2])  # each of these words is one token
    assert scorer.scores(texts) == pytest.approx(np.concatenate([6 / 7 * alone[0], 9 / 7 * alone[1], 6 / 7 * alone[2]]))


def test_a_rewritten_baseline_is_named_with_its_model():
    assert [system_from(name).name for name in ("r2c", "r2c:x")] == ["r2c:google-t5/t5-base", "r2c:x"]
    with pytest.raises(OptionError, match="train_selection_p MODEL DATA FOLDER"):
        evaluate(systems="selection-p")


@pytest.mark.models
@pytest.mark.parametrize(
    "system", [f"frugalprompt:{BERT}", f"r2c:{T5}", f"partprompt:{GPT2}", "selection-p:{}"], indirect=True
)
def test_the_budget_is_kept_and_used_whatever_the_input(system, sample):
    for ratio in (2, 5):
        row = evaluate(sample[:1], system, ratios=ratio).rows[1]
        assert row.failures == {}
        assert ratio <= row.word_ratio < 1.4 * ratio
    for texts in ([""], [" \n", "Yes."], ["\u200b \ud800 渡轮在九点出发，十点到达。", "ab " * 520]):
        assert count_words(compressed(system, 3, texts)) <= budget_of([Passage(text) for text in texts], 3)


@pytest.mark.models
@pytest.mark.parametrize("system", [f"frugalprompt:{BERT}", LLMLINGUA_2])
def test_function_words_go_first(system):
    """They are half of the text, so words drawn at random would seldom hold so few."""
    kept = compressed(system, 4, [TEXT]).lower().split()
    assert 9 <= len(kept) <= 18
    assert sum(word in FUNCTION_WORDS for word in kept) <= 1, kept


@pytest.mark.models
def test_contributions_are_the_norms_of_shares_that_add_up_to_the_layers_own_states():
    import torch

    tokenizer, encoder = pretrained(BERT, "AutoModel", attn_implementation="eager")
    tokens = torch.tensor(tokenizer.encode("The ferry left Bergen."))
    with torch.inference_mode():
        seen = encoder(tokens[None], output_attentions=True, output_hidden_states=True)
        layers = zip(encoder.encoder.layer, seen.hidden_states, seen.attentions, strict=False)
        for found, (layer, (states,), (weights,)) in zip(contributions(encoder, tokens), layers, strict=True):
            mixing, first_norm = layer.attention.output.dense, layer.attention.output.LayerNorm
            values = layer.attention.self.value(states).unflatten(1, (len(weights), -1))
            shares = torch.einsum("hij,jhd->ijhd", weights, values).flatten(2) @ mixing.weight.T
            shares += torch.eye(len(tokens))[..., None] * states
            attended = shares.sum(1) + mixing.bias
            halfway = first_norm(attended)
            fed = halfway + layer.output.dense(layer.intermediate(halfway))
            for whole, norm in ((attended, first_norm), (fed, layer.output.LayerNorm)):
                spread = whole.std(-1, correction=0)[:, None, None]
                shares = (shares - shares.mean(-1, keepdim=True)) / spread * norm.weight
            assert torch.allclose(found, shares.norm(dim=-1), rtol=1e-2, atol=1e-3)


@pytest.mark.models
def test_r2c_keeps_what_answers_the_question():
    facts = {
        "What is the parrot called?": "The parrot is called Pilot.",
        "How much does a ticket cost?": "A ticket costs nine euros.",
        "When does the library close?": "The library closes at six.",
        "Who built the bridge?": "Anna Berg built the bridge.",
        "Where is the key kept?": "The key is kept upstairs.",
    }
    for question, fact in facts.items():
        assert compressed(f"r2c:{T5}", 5, facts.values(), question).strip() == fact


@pytest.mark.models
def test_partprompt_keeps_the_surprising_branch_with_its_heads():
    text = "She gave the book to the man from Zyxwell at the end of the day."
    kept = compressed(f"partprompt:{GPT2}", 14 / 5.01, [text]).split()
    assert len(kept) == 5
    assert {"gave", "from", "Zyxwell"} <= set(kept)


@pytest.mark.models
def test_selection_p_trains_its_head_and_its_adapters(trained):
    from safetensors.torch import load_file

    assert load_file(trained / "selection_head.safetensors")["direction"].std() > 0.002  # it starts at 0.001
    before, after = (pretrained(name, "AutoModel")[1].h[0] for name in (GPT2, str(trained)))
    assert not before.attn.c_attn.weight.equal(after.attn.c_attn.weight)
    assert before.mlp.c_fc.weight.equal(after.mlp.c_fc.weight)


@pytest.mark.models
def test_selection_p_keeps_what_its_head_prefers(trained, sample, tmp_path):
    """A head needs minutes to learn a taste, so this one is set to point away from another text's function words."""
    import torch
    from safetensors.torch import save_file

    tokenizer, model = pretrained(str(trained), "AutoModel")
    tokens = tokenizer.encode(sample[0].context)[:200]
    with torch.inference_mode():
        states = model(torch.tensor([[tokenizer.eos_token_id, *tokens]])).last_hidden_state[0, 1:]
    states = (states - states.mean(0)) / states.std(0)
    common = [tokenizer.decode(token).strip().lower() in FUNCTION_WORDS for token in tokens]
    folder = shutil.copytree(trained, tmp_path / "head")
    save_file({"direction": -states[common].mean(0) / 100}, folder / "selection_head.safetensors")
    kept = compressed(f"selection-p:{folder}", 4, [TEXT]).lower().split()
    assert len(kept) == len(TEXT.split()) // 4
    assert sum(word in FUNCTION_WORDS for word in kept) <= 1, kept


@pytest.mark.models
def test_selection_p_hides_what_it_drops_and_the_gradient_says_which_token_is_missed():
    import torch

    tokenizer, model = pretrained(GPT2, "AutoModelForCausalLM", attn_implementation="eager")
    window = torch.tensor([tokenizer.eos_token_id, *tokenizer.encode("The code is tiger and so the code is tiger")])
    code = 3
    chances = torch.ones(10).index_fill(0, torch.tensor(code), 0).requires_grad_()
    whole, without_code = (selection_p.masked_loss(model, window, chances, share) for share in (1, 0.9))
    assert whole.item() == pytest.approx(model(window[None], labels=window[None]).loss.item(), rel=1e-3)
    assert without_code > whole + 0.2
    assert torch.autograd.grad(without_code, chances)[0].argmin() == code


@pytest.mark.models
def test_llmlingua_2_gives_without_padding_what_its_package_gives():
    from llmlingua import PromptCompressor

    texts, model = [TEXT, "Dogs must stay outside of the ferry."], LLMLINGUA_2.partition(":")[2]
    ours = compressed(LLMLINGUA_2, 3, texts)
    plain = PromptCompressor(model, device_map="cpu", model_config={"trust_remote_code": False}, use_llmlingua2=True)
    options = {"force_tokens": ["\n", "?"], "use_context_level_filter": False}
    assert ours == plain.compress_prompt(texts, rate=1 / 3, **options)["compressed_prompt"]


@pytest.mark.models
def test_a_wrong_model_or_folder_is_refused(trained):
    for system, message in ((f"frugalprompt:{GPT2}", "BERT, ELECTRA or RoBERTa"), (f"r2c:{GPT2}", "encoder-decoder")):
        with pytest.raises(OptionError, match=message):
            evaluate(systems=system)
    with pytest.raises(InputError, match="is in use"):
        next(selection_p.train(GPT2, [TEXT], trained, 1, 16))
