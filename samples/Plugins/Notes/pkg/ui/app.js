const form = document.querySelector("form");

async function show(request) {
  const response = await fetch("notes", request).catch(() => null);
  document.querySelector("p").textContent = response?.ok ? "" : "The plug-in did not answer. Reload the page to try again.";
  if (!response?.ok) return false;
  const items = (await response.json()).map((note) => Object.assign(document.createElement("li"), { textContent: note }));
  document.querySelector("ul").replaceChildren(...items);
  return true;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await show({ method: "POST", body: form.elements.text.value })) form.reset();
});
show();
