// Steps through the frames that `cargo run --example pictures` lists in pictures/steps.js.
(() => {
  "use strict";
  const stepper = document.getElementById("stepper");
  const steps = window.cutplaneSteps;
  if (!stepper || !steps) return;

  const previous = document.getElementById("stepper-previous");
  const next = document.getElementById("stepper-next");
  const count = document.getElementById("stepper-count");
  const figures = stepper.querySelectorAll("figure");
  const last = steps.length - 1;
  const current = () => Number(stepper.dataset.step);

  function show(wanted) {
    const step = Math.min(Math.max(wanted, 0), last);
    stepper.dataset.step = step;
    count.textContent = `Call ${step + 1} of ${steps.length}`;
    steps[step].forEach(({ image, caption }, side) => {
      figures[side].querySelector("img").src = `pictures/${image}`;
      figures[side].querySelector(".stepper-caption").textContent = caption;
    });
    // A button that is really disabled would drop the keyboard's focus.
    previous.setAttribute("aria-disabled", step === 0);
    next.setAttribute("aria-disabled", step === last);
  }

  previous.addEventListener("click", () => show(current() - 1));
  next.addEventListener("click", () => show(current() + 1));
  stepper.addEventListener("keydown", (event) => {
    const wanted = { ArrowLeft: current() - 1, ArrowRight: current() + 1, Home: 0, End: last }[event.key];
    if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    // The book turns its pages on the same arrows.
    event.stopPropagation();
    event.preventDefault();
    show(wanted);
  });
  show(0);
})();
