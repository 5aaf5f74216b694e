"""Made-up conversations, and the checks that every view must pass."""

import json
import random

from lingcomp.counting import count_words

TOPICS = [
    "garden",
    "kitchen",
    "bicycle",
    "piano",
    "camera",
    "spreadsheet",
    "holiday",
    "marathon",
    "aquarium",
    "bakery",
    "telescope",
    "pottery",
]
PLACES = ["Lisbon", "Oslo", "Kyoto", "Lima", "Accra", "Tallinn", "Quito", "Hanoi", "Porto", "Leeds"]
ADVICE = [
    "A good first step with a {topic} is to write down what you already have and what is missing.",
    "Many people find that a short weekly routine works better for a {topic} than one long session.",
    "It is worth comparing a few shops before you spend anything on the {topic}.",
    "Local clubs in {place} can be a friendly source of advice about a {topic}.",
    "Keeping notes makes it easier to see which changes to the {topic} were worth the effort.",
    "Second-hand equipment is often as good as new, provided that you can inspect it first.",
]


def chat(turns, seed=0, facts=None, sentences=4):
    """`facts` has, by turn, something that the user also says."""
    chosen, messages = random.Random(seed), []
    for turn in range(turns):
        names = {"topic": chosen.choice(TOPICS), "place": chosen.choice(PLACES)}
        asked = f"{(facts or {}).get(turn, '')} What else could be done about the {names['topic']} in {names['place']}?"
        advice = [line.format(**names) for line in chosen.sample(ADVICE, sentences)]
        answer = f"That is a great question! {' '.join(advice)} Idea {turn} takes {chosen.randint(2, 40)} days."
        messages += [user(asked.strip()), assistant(f"{answer} Let me know if you need anything else.")]
    return messages


def user(content, **more):
    return {"role": "user", "content": content, **more}


def assistant(content, **more):
    return {"role": "assistant", "content": content, **more}


def orders(count, first=0):
    return [
        {"id": f"ORD-{n:04}", "city": PLACES[n % 10], "total": 10 + n, "note": f"Leave parcel {n} by the side door."}
        for n in range(first, first + count)
    ]


def step(number, *results, tool="list_orders", said=None):
    """A call for each result, in parallel, and the results."""
    ids = [f"call_{number}_{n}" for n in range(len(results))]
    function = {"name": tool, "arguments": json.dumps({"page": number})}
    calls = [{"id": one, "type": "function", "function": function} for one in ids]
    texts = [result if isinstance(result, str) else json.dumps(result, indent=1) for result in results]
    answers = [{"role": "tool", "tool_call_id": one, "content": text} for one, text in zip(ids, texts, strict=True)]
    return [assistant(said, tool_calls=calls), *answers]


def agent(turns, steps=3, records=60):
    messages = [{"role": "system", "content": "You look after a shop's orders."}]
    for turn in range(turns):
        messages.append(user(f"Which of the orders of week {turn} go to {PLACES[turn % 10]}?"))
        for number in range(turn * steps, (turn + 1) * steps):
            messages += step(number, *[orders(records, number * records)] * (1 + number % 2))
        messages.append(assistant(f"In week {turn} there were {records // 10} such orders on each page."))
    return messages


def prompts(messages):
    """What the model is given on each call."""
    return [messages[:n] for n, message in enumerate(messages) if n and message["role"] == "assistant"]


def text_of(message):
    content = message.get("content") or ""
    if isinstance(content, str):
        return content
    return "".join(part if isinstance(part, str) else part.get("text", "") for part in content)


def all_text(messages):
    return "\n".join(map(text_of, messages))


def size(messages, count=count_words):
    """Text and tool calls, counted without the compressor's help."""
    calls = [" ".join(" ".join(call["function"].values()) for call in one.get("tool_calls", ())) for one in messages]
    return sum(map(count, [*map(text_of, messages), *calls]))


def check_valid(messages, result):
    view, sources = result.messages, result.sources
    assert list(sources) == sorted(set(sources))
    assert [one["role"] for one in view] == [messages[index]["role"] for index in sources]
    shown = dict(zip(sources, view, strict=True))
    users = [index for index, message in enumerate(messages) if message["role"] == "user"]
    if users:
        assert text_of(shown[users[-1]]).endswith(text_of(messages[users[-1]]))
    for index, message in enumerate(messages):
        if message["role"] in ("system", "developer"):
            assert shown[index] == message
        if index in shown:
            assert shown[index].get("tool_calls") == message.get("tool_calls")
            assert text_of(shown[index]).strip() or message.get("tool_calls") or not text_of(message).strip()
            if message["role"] == "tool" and text_of(message)[:1] in ("[", "{"):
                assert type(json.loads(text_of(shown[index]))) is type(json.loads(text_of(message)))
    called = {call["id"] for message in messages for call in message.get("tool_calls", ())}
    calls = [call["id"] for message in view for call in message.get("tool_calls", ())]
    answers = [one["tool_call_id"] for one in view if one["role"] == "tool" and one["tool_call_id"] in called]
    assert calls == answers
