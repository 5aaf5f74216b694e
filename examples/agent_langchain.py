"""A LangChain agent whose old tool results are shortened, and which can read one back in full.

`Scripted` stands in for your model, so that this runs offline.
"""

import json

from langchain.agents import create_agent
from langchain.agents.middleware import wrap_model_call
from langchain.tools import tool
from langchain_core.language_models.fake_chat_models import GenericFakeChatModel
from langchain_core.messages import AIMessage

from lingcomp_integrations.langchain import LinguisticMemoryMiddleware


@tool
def list_jobs() -> str:
    """List last night's jobs."""
    return json.dumps([{"id": f"job-{n}", "state": "failed" if n == 61 else "done", "seconds": n} for n in range(90)])


@tool
def read_log(job: str) -> str:
    """Read a job's log."""
    lines = [f"02:10:{n % 60:02} INFO {job} copied batch {n}" for n in range(200)]
    lines[140] = "02:12:20 ERROR cannot write /srv/export/ledger.csv: disk full"
    return "\n".join(lines)


class Scripted(GenericFakeChatModel):
    def bind_tools(self, tools, **options):
        return self


def call(name, **arguments):
    return AIMessage("", tool_calls=[{"id": f"call_{name}", "name": name, "args": arguments}])


sent = []


@wrap_model_call
def watch(request, handler):
    sent[:] = request.messages
    return handler(request)


replies = [call("list_jobs"), call("read_log", job="job-61"), "The disk was full.", "You are welcome."]
middleware = [LinguisticMemoryMiddleware(12, read_back=True), watch]
agent = create_agent(Scripted(messages=iter(replies)), [list_jobs, read_log], middleware=middleware)

state = agent.invoke({"messages": [{"role": "user", "content": "Why did the export fail?"}]})
state = agent.invoke({"messages": [*state["messages"], {"role": "user", "content": "Thanks."}]})

for message in sent:
    print(f"--- {message.type}\n{message.text or message.tool_calls}")
print(f"\nSent {sum(len(one.text) for one in sent)} characters of {sum(len(one.text) for one in state['messages'])}.")
