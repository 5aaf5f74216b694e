"""A LlamaIndex chat bot whose memory recalls what the stock one has flushed. `MockLLM` stands in for your model."""

from llama_index.core.chat_engine import SimpleChatEngine
from llama_index.core.llms import ChatMessage, MockLLM
from llama_index.core.memory import Memory

from lingcomp_integrations.llamaindex import LinguisticMemory

ADVICE = "Water {0} early in the day, and only when the soil is dry. Feed {0} once a month. I hope that helps!"
history = [
    ChatMessage(role="user", content="Where can I keep things dry over the winter?"),
    ChatMessage(role="assistant", content="Sheds get damp. The loft above the garage is the best place for seeds."),
]
for plant in ["tomatoes", "roses", "beans", "ferns", "lemons", "basil"] * 6:
    history.append(ChatMessage(role="user", content=f"How do I look after {plant}?"))
    history.append(ChatMessage(role="assistant", content=ADVICE.format(plant)))

for memory in (Memory.from_defaults(token_limit=1200), LinguisticMemory(4, token_limit=1200)):
    memory.put_messages(history)
    # MockLLM answers with the prompt that it was sent.
    prompt = str(SimpleChatEngine.from_defaults(llm=MockLLM(), memory=memory).chat("Where should my seeds go?"))
    print(f"{type(memory).__name__}: {len(prompt.split())} words sent; the loft is in view: {'loft' in prompt}")
