"""The letters, signs and commands that formulas are written with."""

import sympy as sp


def _table(pairs: str) -> dict[str, str]:
    words = pairs.split()
    return dict(zip(words[::2], words[1::2], strict=True))


GREEK = _table("""
    alpha α  beta β  gamma γ  delta δ  varepsilon ε  epsilon ε  zeta ζ  eta η  theta θ  vartheta ϑ
    iota ι  varkappa κ  kappa κ  lambda λ  mu μ  nu ν  xi ξ  pi π  varpi ϖ  rho ρ  varrho ϱ
    sigma σ  varsigma ς  tau τ  upsilon υ  phi ϕ  varphi φ  chi χ  psi ψ  omega ω  ell ℓ
    Gamma Γ  Delta Δ  Theta Θ  Lambda Λ  Xi Ξ  Pi Π  Sigma Σ  Upsilon Υ  Phi Φ  Psi Ψ  Omega Ω
""")
GREEK_WORD = {glyph: word for word, glyph in GREEK.items()}
# Some papers use both forms of these letters, for different quantities.
OTHER_FORM = str.maketrans("ϕφθϑρϱ", "φϕϑθϱρ")

ACCENTS = {
    "bar": "\u0304",
    "tilde": "\u0303",
    "hat": "\u0302",
    "dot": "\u0307",
    "ddot": "\u0308",
    "check": "\u030c",
    "breve": "\u0306",
}
COMBINING = {mark: accent for accent, mark in ACCENTS.items()} | {"\u0305": "bar"}

# As logarithms, which the prover knows.
_AREA_FUNCTIONS = {
    "sinh": lambda z: sp.log(z + sp.sqrt(z**2 + 1)),
    "cosh": lambda z: sp.log(z + sp.sqrt(z**2 - 1)),
    "tanh": lambda z: sp.log((1 + z) / (1 - z)) / 2,
}
FUNCTIONS = {
    "ln": sp.log,
    "log": sp.log,
    "exp": sp.exp,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    **{name: getattr(sp, name) for name in ("sin", "cos", "tan", "cot", "sec", "csc")},
    **{name: getattr(sp, name) for name in ("sinh", "cosh", "tanh", "coth", "sech")},
    **{f"arc{name}": getattr(sp, f"a{name}") for name in ("sin", "cos", "tan")},
    **{f"a{name}": getattr(sp, f"a{name}") for name in ("sin", "cos", "tan")},
    **{prefix + name: area for name, area in _AREA_FUNCTIONS.items() for prefix in ("ar", "arc")},
}
INVERSES = {
    **{name: f"arc{name}" for name in ("sin", "cos", "tan")},
    **{name: f"ar{name}" for name in _AREA_FUNCTIONS},
}
# Without a backslash or a bracket, only these are taken for functions: `a sin t` is no arcsine.
BARE_FUNCTIONS = ("ln", "log", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")

RELATIONS = {"=": sp.Eq, "≈": sp.Eq, "≠": sp.Ne, "<": sp.Lt, "≤": sp.Le, ">": sp.Gt, "≥": sp.Ge}
CLOSING = {"(": ")", "[": "]", "\\{": "\\}", "\\lvert": "\\rvert", "|": "|", "{": "}"}
SIGNS = ("+", "-", "±", "∓")

SYNONYMS = _table(r"""
    − -  – -  — -  ‐ -  ‑ -  ‒ -  ∗ *  ⋆ *  \ast *  \star *  ⋅ ·  ∙ ·  • ·  \cdot ·  \cdotp ·
    \times ×  ÷ /  \div /  ∕ /  ⁄ /  \pm ±  \mp ∓  +/- ±  ′ '  ’ '  \prime '  \infty ∞
    <= ≤  ⩽ ≤  ≦ ≤  \le ≤  \leq ≤  \leqslant ≤  \leqq ≤  \lt <  \gt >
    >= ≥  ⩾ ≥  ≧ ≥  \ge ≥  \geq ≥  \geqslant ≥  \geqq ≥  != ≠  \ne ≠  \neq ≠  \not= ≠
    == =  ≡ =  \equiv =  \approx ≈  \simeq ≈  ≃ ≈  \cong ≈  ≅ ≈
    ∨ \lor  \vee \lor  ∧ \land  \wedge \land  \vert |  ∣ |  \mid |
    \lbrace \{  \rbrace \}  \lbrack [  \rbrack ]  \dfrac \frac  \tfrac \frac  \cfrac \frac
    \overline \bar  \widebar \bar  \widetilde \tilde  \widehat \hat  \partial ∂
    ϵ ε  ϰ κ  µ μ  ∆ Δ  \Re ℜ
    ― -  ﹣ -  ˗ -  ⁃ -  ➖ -  \textminus -  \textendash -  \textemdash -  ﹢ +  \textpm ±
    ⨯ ×  ✕ ×  ✖ ×  \texttimes ×  \bullet ·  \centerdot ·  \textperiodcentered ·  \textbullet ·
    ‧ ·  ・ ·  · ·  ⁎ *  ﹡ *  ★ *  \* *  \textasteriskcentered *  \slash /  \textdiv /
    \textgreater >  \textless <  \textbar |  ≔ =  ≕ =  ≜ =  ≝ =  \coloneqq =  \coloneq =
    \eqqcolon =  \triangleq =  \doteq ≈  ≐ ≈  ≒ ≈  \approxeq ≈  \thickapprox ≈  \& \land
    \lparen (  \rparen )  〖 {  〗 }  \_ _  \textunderscore _  \textasciicircum ^  \% %  ％ %
    \permil ‰  \textperthousand ‰  \nicefrac \frac  \sfrac \frac  \surd √  \fbox \boxed
    \circ ∘  ° ∘  º ∘  ◦ ∘  \degree ∘  \textdegree ∘  \dagger †  \dag †  \ddagger ‡  \ddag ‡
    \diamond ⋄
""")
for _word, _glyph in GREEK.items():  # the upright and slanted letters of upgreek and amsmath
    _prefixes = ("up", "text") if _word.islower() else ("up", "text", "var")
    SYNONYMS |= {f"\\{prefix}{_word}": _glyph for prefix in _prefixes}
    if not _word.islower():
        SYNONYMS[f"\\Up{_word.lower()}"] = _glyph
OPERATORS = {
    *RELATIONS,
    *CLOSING,
    *CLOSING.values(),
    *SIGNS,
    *"*·×/^_',.;∞∂√∛%‰∘†‡⋄",
    *[r"\frac", r"\sqrt", r"\lor", r"\land"],
    *[r"\over", r"\root", r"\of", r"\boxed", r"\unit"],
}
FONTS = {
    **dict.fromkeys([r"\mathcal", r"\mathscr", r"\mathfrak", r"\cal"], "script"),
    **dict.fromkeys((r"\mathrm", r"\mathit", r"\mathbf", r"\mathsf", r"\mathbb", r"\mbox"), "word"),
    **dict.fromkeys((r"\text", r"\textrm", r"\textit", r"\textbf", r"\textnormal"), "text"),
    **dict.fromkeys((r"\boldsymbol", r"\bm", r"\operatorname", r"\rm", r"\it", r"\bf"), "word"),
    **dict.fromkeys((r"\operatorname*", r"\mathup", r"\mathtt", r"\mathnormal", r"\pmb"), "word"),
    **dict.fromkeys((r"\hbox", r"\textup", r"\textsf", r"\emph"), "word"),
}
