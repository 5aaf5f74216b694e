"""A chat bot on the plain `openai` client: keep the whole history, and send its view.

It runs offline, against a stand-in for the provider. For a real one, use `client = OpenAI()`.
"""

import json

import httpx2
from openai import OpenAI

from lingcomp import HistoryCompressor

ADVICE = (
    "That sounds like a lovely plan! Book early, since prices tend to rise in the last weeks. "
    "Compare the train with flying, because the station is often nearer to the centre. Pack light, leave a day free, "
    "and keep a copy of your papers somewhere safe. Let me know if you would like more ideas."
)
TURNS = [
    "Hello! I am planning a trip to Porto in May, and I am allergic to shellfish.",
    *(f"What should I know about {topic}?" for topic in ["hotels", "trams", "museums", "beaches", "markets"] * 3),
    "Suggest a dinner for my first night.",
]


def provider(request: httpx2.Request) -> httpx2.Response:
    message = {"role": "assistant", "content": ADVICE}
    choices = [{"index": 0, "finish_reason": "stop", "message": message}]
    return httpx2.Response(200, json={"id": "1", "model": json.loads(request.content)["model"], "choices": choices})


client = OpenAI(api_key="unused", http_client=httpx2.Client(transport=httpx2.MockTransport(provider)))
compressor = HistoryCompressor(4)
history = [{"role": "system", "content": "You help people to plan their travels."}]

for turn in TURNS:
    history.append({"role": "user", "content": turn})
    view = compressor.compress(history)
    reply = client.chat.completions.create(model="your-model", messages=view.messages)
    history.append(reply.choices[0].message.model_dump(exclude_none=True))

print(f"The last call sent {view.size_after} of {view.size_before} {view.unit}:\n")
for message in view.messages:
    print(f"{message['role']:>9}: {message['content']}")
