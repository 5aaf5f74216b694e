"""A model behind any OpenAI-compatible endpoint."""

import json
import math
import os
from typing import Any
from urllib.parse import urlsplit

from lingcomp.counting import estimate_tokens
from lingcomp.errors import OptionError, needs_extra
from lingcomp_evaluation.models.calls import CallFailed, Price, Reply, Request, Usage
from lingcomp_evaluation.models.failures import failure, without_secrets

OPENAI = "https://api.openai.com/v1"
OPENROUTER = "https://openrouter.ai/api/v1"
_KEY_VARIABLES = {OPENAI: "OPENAI_API_KEY", OPENROUTER: "OPENROUTER_API_KEY"}


class Endpoint:
    """The key is read from the environment. One provider's key is never sent to a URL that names another."""

    def __init__(
        self, model: str, base_url: str | None = None, *, price: Price | None = None, key_variable: str | None = None
    ) -> None:
        with needs_extra("eval"):
            import openai
        url = _checked_url(base_url or os.environ.get("OPENAI_BASE_URL") or OPENAI)
        variable = key_variable or _KEY_VARIABLES.get(url, "LINGCOMP_API_KEY" if base_url else "OPENAI_API_KEY")
        self._key = os.environ.get(variable, "").strip()
        if not self._key and (key_variable or url in _KEY_VARIABLES):
            raise OptionError(f"{model} needs a key in {variable}; a model on this machine is named local:{model}")
        if not (self._key.isascii() and self._key.isprintable()):
            raise OptionError(f"{variable} holds a line break or another character that no key has")
        self.name, self.identity, self.price = model, f"{model}@{url}", price
        self._limit_name = "max_completion_tokens" if url == OPENAI else "max_tokens"
        # Retrying is the caller's job: this client would retry a spent quota, and not a fault inside a 200.
        self._client = openai.OpenAI(api_key=self._key or "none", base_url=url, max_retries=0)

    def complete(self, request: Request) -> Reply:
        import openai

        turns = (("system", request.system), ("user", request.prompt))
        options: dict[str, Any] = {
            "messages": [{"role": role, "content": content} for role, content in turns if content],
            "temperature": request.temperature,
            self._limit_name: request.max_tokens,
        }
        try:
            raw = self._client.chat.completions.with_raw_response.create(
                model=self.name, timeout=request.timeout, **options
            )
        except openai.APIStatusError as error:
            wait = _number(error.response.headers.get("retry-after"))
            raise self._failure(error.status_code, error.response.text, wait=wait) from None
        except openai.OpenAIError as error:
            raise self._failure(None, str(error)) from None
        return self._reply(raw.http_response.text, request)

    def _reply(self, content: str, request: Request) -> Reply:
        try:
            body = json.loads(content)
            choice = (body.get("choices") or [{}])[0]
            text = (choice.get("message") or {}).get("content") or ""
            if isinstance(text, list):
                text = "".join(part.get("text", "") for part in text if part.get("type") == "text")
            usage = _usage(body.get("usage") or {}, request, text)
        except (ValueError, AttributeError, TypeError, LookupError):
            raise self._failure(None, f"the reply is not a chat completion: {content}") from None
        error = body.get("error") or choice.get("error")
        if error or choice.get("finish_reason") in ("error", "content_filter"):
            code = _number(error.get("code")) if isinstance(error, dict) else None
            said = json.dumps(error or {"finish_reason": choice["finish_reason"]})
            raise self._failure(int(code) if code else None, said, usage=usage if body.get("usage") else None)
        return Reply(text.replace(self._key, "[key]") if len(self._key) >= 8 else text, usage)

    def _failure(self, status: int | None, message: str, **details: Any) -> CallFailed:
        return failure(self.name, status, without_secrets(message, self._key), **details)


def _checked_url(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise OptionError("an endpoint's URL looks like http://localhost:11434/v1")
    if parts.username or parts.password or parts.query:
        raise OptionError("an endpoint's URL is recorded, so it may hold no key or query; set LINGCOMP_API_KEY")
    return url.rstrip("/")


def _usage(reported: dict[str, Any], request: Request, text: str) -> Usage:
    """Estimated on the safe side where the server does not count."""
    sent, received = estimate_tokens((request.system or "") + request.prompt), estimate_tokens(text)
    return Usage(
        int(_number(reported.get("prompt_tokens")) or sent),
        int(_number(reported.get("completion_tokens")) or received),
        _number(reported.get("cost")),
    )


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if 0 <= number < math.inf else None
