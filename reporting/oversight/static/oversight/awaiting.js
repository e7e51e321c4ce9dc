// While the worker has something to finish, read the page again and replace only the part
// that shows it, so that nothing typed elsewhere is lost.
const part = document.getElementById("awaited");

while (part.querySelector("[data-awaiting]")) {
  await new Promise((resolve) => setTimeout(resolve, 1500));
  const html = await fetch(location.pathname).then((answer) => answer.text(), () => "");
  const fresh = new DOMParser().parseFromString(html, "text/html").getElementById(part.id);
  if (fresh && fresh.innerHTML !== part.innerHTML) part.replaceChildren(...fresh.childNodes);
}
