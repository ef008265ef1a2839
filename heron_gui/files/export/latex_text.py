"""Users' text as LaTeX that pdflatex compiles: TeX's own characters, Greek letters and Latin scripts."""

import re
import unicodedata
from collections.abc import Iterable

_SPECIAL = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\`{}"}
    | {'"': r"\texttt{\char34}"}
)


def _commands(template: str, entries: str) -> dict[str, str]:
    """Each entry is a character followed by its command's name."""
    return {entry[0]: template % entry[1:] for entry in entries.split()}


_SYMBOLS = (
    _SPECIAL
    | _commands(r"{\%s}", "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi ȷj")
    # Named with their encoding, these need no fontenc in the preamble.
    | _commands(
        r"\UseTextSymbol{T1}{\%s}",
        "đdj ĐDJ ðdh ÐDH þth ÞTH ŋng ŊNG «guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright "
        "„quotedblbase ‚quotesinglbase",
    )
    | _commands(
        r"\ensuremath{\%s}",
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda "
        "μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
        "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ɛvarepsilon ɣgamma ħhbar "
        "≤le ≥ge ≈approx ∞infty ∈in ∩cap ∪cup ∂partial ∇nabla ∑Sigma ∆Delta √surd ⋅cdot ∘circ ⊂subset "
        "⊥perp ℓell",
    )
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
    | {"−": r"\ensuremath{-}", "≠": r"\ensuremath{\ne}", "′": r"\ensuremath{'}", "⁄": "/", "‐": "-"}
    | {"ʻ": "{`}", "ʿ": "{`}", "ʼ": "{'}", "ʾ": "{'}", "ʹ": "{'}"}
    | {
        turned: rf"\rotatebox[origin=c]{{180}}{{{letter}}}"
        for turned, letter in zip("əǝƏƎɔƆ", "eeEEcC", strict=True)
    }
)
_KNOWN_TO_PDFLATEX = frozenset("–—‘’“”…•†‡‰€£¥¢§¶©®™°±×÷·¡¿¬№←→↑↓")
# Combining marks, and the accent commands that draw them.
_ACCENTS_ABOVE = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True)
)
_ACCENTS_BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0331": "b"}
_OGONEK, _HORN, _HOOK_ABOVE = "\u0328", "\u031b", "\u0309"
_ABOVE = 230  # Unicode's combining class
_SCRIPT_COMMANDS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
_LETTER_WITH_MARK = re.compile(r"LATIN (SMALL|CAPITAL) LETTER ([A-Z]) WITH")
_CLUSTER = re.compile("(.)([\u0300-\u036f]*)", re.DOTALL)


def _overprinted(letter: str, mark: str, rise: float) -> str:
    return rf"{{\leavevmode\ooalign{{{letter}\cr\hidewidth\raise{rise:.1f}ex\hbox{{{mark}}}\hidewidth}}}}"


def _letter(character: str) -> str:
    if character in _SYMBOLS or character.isascii() or character in _KNOWN_TO_PDFLATEX:
        return _SYMBOLS.get(character, character)
    if unicodedata.category(character) == "Cf":  # soft hyphens, joiners and direction marks do not print
        return ""
    if (plain := unicodedata.normalize("NFKD", character)) != character:
        command = _SCRIPT_COMMANDS.get(unicodedata.decomposition(character).split()[0], "")
        return f"{command}{{{latex_text(plain)}}}"
    name = unicodedata.name(character, "")
    if marked := _LETTER_WITH_MARK.match(name):  # a stroke or a hook that TeX's fonts lack
        return marked[2].lower() if marked[1] == "SMALL" else marked[2]
    if name.startswith(("LATIN", "GREEK", "MODIFIER LETTER")):
        return rf"\texttt{{U+{ord(character):04X}}}"
    return character


def _accented(base: str, marks: str) -> str:
    if unicodedata.normalize("NFC", base + marks) in _SYMBOLS:
        return _SYMBOLS[unicodedata.normalize("NFC", base + marks)]
    text = _letter(base)
    if text == base and not base.isascii():  # another script, which is left to an engine that reads Unicode
        return unicodedata.normalize("NFC", base + marks)
    above = [mark for mark in marks if unicodedata.combining(mark) == _ABOVE]
    if above and base in "ij":
        text = rf"\{base} "  # without its dot
    rise = 0.6 if base.isupper() else 0.0
    for level, mark in enumerate(above):
        if mark == _HOOK_ABOVE:
            text = _overprinted(text, r"\footnotesize'", rise + 0.5 * level + 0.4)
        elif mark in _ACCENTS_ABOVE and level == 0 and base.isascii():
            text = rf"\{_ACCENTS_ABOVE[mark]}{{{text}}}"
        elif mark in _ACCENTS_ABOVE:  # TeX's accents take only a single plain letter
            text = _overprinted(text, rf"\{_ACCENTS_ABOVE[mark]}{{}}", rise + 0.5 * level)
    for mark in marks:
        if mark in _ACCENTS_BELOW:
            text = rf"\{_ACCENTS_BELOW[mark]}{{{text}}}"
        elif mark == _OGONEK:
            text = rf"\UseTextAccent{{T1}}{{\k}}{{{text}}}"
    return text + r"\kern-.15em\lower.2ex\hbox{'}" * (_HORN in marks)


def latex_text(text: str) -> str:
    """Text of one line. Characters of other scripts stay as they are."""
    decomposed = unicodedata.normalize("NFD", text)
    clusters = (_accented(base, marks) for base, marks in _CLUSTER.findall(decomposed))
    joined = unicodedata.normalize("NFC", "".join(clusters))
    return re.sub(r"([-',])(?=\1)", r"\1{}", joined)  # TeX would join -- into a dash


def requirements(lines: Iterable[str]) -> list[str]:
    """Comments that name the packages and the engine that these lines of LaTeX need."""
    source = "\n".join(lines)
    packages = {r"\begin{longtable}": "longtable", r"\rotatebox[": "graphicx"}
    comments = [rf"% Needs \usepackage{{{package}}}" for use, package in packages.items() if use in source]
    others = {character for character in source if not character.isascii()} - _KNOWN_TO_PDFLATEX
    if others:
        scripts = sorted({_script_of(character) for character in others})
        comments.append(
            rf"% Needs XeLaTeX or LuaLaTeX, with \usepackage{{fontspec}} and a font for: {', '.join(scripts)}"
        )
    return comments


def _script_of(character: str) -> str:
    if not unicodedata.category(character).startswith(("L", "M")):
        return "symbols"
    return unicodedata.name(character, "other scripts").split()[0].replace("CJK", "Chinese").capitalize()
