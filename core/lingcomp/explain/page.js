const slider = document.getElementById("ratio");
const switched = document.querySelectorAll("[data-stops]");

function show() {
  for (const element of switched) {
    element.classList.toggle("on", (element.dataset.stops >> slider.value & 1) === 1);
  }
  slider.setAttribute("aria-valuetext", document.querySelector("output .on").textContent);
}

slider.addEventListener("input", show);
show();
