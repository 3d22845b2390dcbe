// Puts the review's buttons into the report of `enrich`. The browser keeps the decisions.

const { key, items } = JSON.parse(document.getElementById("items").textContent);
const byId = new Map(items.map((each) => [each.id, each]));

function stored() {
  try {
    return JSON.parse(localStorage.getItem(key)) ?? [];
  } catch {
    return [];
  }
}

function store(decisions) {
  try {
    localStorage.setItem(key, JSON.stringify([...decisions]));
  } catch {
    document.getElementById("keeping").textContent =
      "This browser does not keep your decisions. Export them before you leave.";
  }
}

const review = new Review(items, new Map(stored()), store);
document.getElementById("review").append(review.exports);

function equip(places) {
  for (const place of places) place.replaceWith(review.choice(byId.get(place.dataset.item), place.dataset.name));
}

equip(document.querySelectorAll("td [data-item]"));
for (const list of document.querySelectorAll("details")) {
  function opened() {
    const places = [...list.querySelectorAll("[data-item]")];
    list.querySelector("summary").after(
      review.acceptRest(
        places.map((each) => byId.get(each.dataset.item)),
        list.dataset.noun,
      ) || "",
    );
    equip(places);
  }
  list.addEventListener("toggle", opened, { once: true });
}
