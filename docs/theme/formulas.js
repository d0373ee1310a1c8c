// Renders the formulas. One that KaTeX refuses stays as text, with the cause as its title.
for (const formula of document.querySelectorAll("main .math")) {
    const tex = formula.textContent;
    try {
        katex.render(tex, formula, { displayMode: formula.classList.contains("display"), strict: "ignore" });
    } catch (error) {
        formula.textContent = tex;
        formula.title = error.message;
    }
}
