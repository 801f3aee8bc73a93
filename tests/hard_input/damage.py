"""Damage of the kinds that typing, pasting and a broken copy do to a file."""

import re

TOKENS = (
    *("", "0", "-0", "-1", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf", "9" * 30, "9999", "1,5", "1.500"),
    *("1 500", "٣", "²", "12¹", "½", "1_0", *"-%#\"',;\t\n\r\0=[]", "{}", "[]"),
    *("true", "2024-02-30", "31.12.9999", "25:61", "12:30", "мм", "год", "kN", "m", "ton", "(", ")", "\u2028", "<5"),
    *("DATA", "HEADING", "UNIT", "GROUP", "#EOH=", "1-2", "total", "mm9", "10^3"),
)


def damaged_text(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        lines = text.split("\n")
        a, b = rng.randrange(len(lines)), rng.randrange(len(lines))
        words = list(re.finditer(r"[\w.]+|\W", text))
        match rng.randrange(9):
            case 0:
                del lines[a : a + rng.choice([1, 1, 3, 100])]
            case 1:
                lines.insert(b, lines[a])
            case 2:
                lines[a], lines[b] = lines[b], lines[a]
            case 3:
                lines = [text[: rng.randrange(len(text) + 1)]]
            case 4 if words:  # everywhere, as a search and replace does
                lines = [text.replace(rng.choice(words)[0], rng.choice(TOKENS))]
            case _ if words:
                word = rng.choice(words)
                lines = [
                    text[: rng.choice(word.span())] + rng.choice([*TOKENS, rng.choice(words)[0]]) + text[word.end() :]
                ]
        text = "\n".join(lines)
    return text


def damaged_bytes(content, rng):
    at = rng.randrange(len(content))
    typed = rng.choice([rng.randbytes(1), rng.randbytes(4), b"\xff" * 4, b"\0" * 4])
    return content[:at] + typed + (content[at + len(typed) :] if rng.random() < 0.9 else b"")
