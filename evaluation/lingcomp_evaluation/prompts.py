"""What receivers, rebuilders and judges are asked. A changed word here makes every cached reply miss."""

from string import ascii_uppercase

from lingcomp_evaluation.items import Item
from lingcomp_evaluation.models.calls import Request


def answering(item: Item, context: str) -> Request:
    question = item.question if item.asked_on is None else f"(asked on {item.asked_on}) {item.question}"
    if item.task == "choice":
        options = "\n".join(
            f"({letter}) {choice}" for letter, choice in zip(ascii_uppercase, item.choices, strict=False)
        )
        task = "Pick the option that the text supports. Reply with its letter and nothing else."
        return Request(f"{task}\n\nText:\n{context}\n\nQuestion: {question}\nOptions:\n{options}\nAnswer:", 64)
    if item.task == "classification":
        labels = "\n".join(f"- {label}" for label in item.choices)
        task = "Classify the text. Reply with one label from the list and nothing else."
        return Request(f"{task}\n\nText:\n{context}\n\nQuestion: {question}\nLabels:\n{labels}\nLabel:", 64)
    if item.task == "summary":
        focus = f"Request: {question}\n" if question else ""
        return Request(f"Summarise the text in one paragraph.\n\nText:\n{context}\n\n{focus}Summary:", 512)
    task = "Answer the question from the text, in as few words as you can."
    return Request(f"{task}\n\nText:\n{context}\n\nQuestion: {question}\nAnswer:", 256)


def rebuilding(compressed: str) -> Request:
    task = (
        "Words were cut from the notes below. Rewrite the notes as complete sentences. Keep every name, number and "
        "relation, and add no facts. Reply with the rewritten text alone."
    )
    return Request(f"{task}\n\nNotes:\n{compressed}\n\nRewritten text:", 4096)


def judging(item: Item, reply: str, vote: int) -> Request:
    accepted = "\n".join(f"- {answer}" for answer in item.answers)
    task = (
        "Does the candidate say the same as an accepted answer, in whatever words? Reply yes or no, and nothing else."
    )
    prompt = f"Question: {item.question}\n\nAccepted answers:\n{accepted}\n\nCandidate: {reply}\n\n{task}"
    return Request(prompt, 16, variant=vote, timeout=250, retries=3)
