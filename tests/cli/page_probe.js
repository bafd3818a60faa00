// Turns the first cube as a user would, and logs what moved.
{
  const svg = document.querySelector("svg[data-yaw]");
  const dots = svg.querySelector(".dots");
  const press = (key) => svg.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const point = (type, pointerType, clientX) =>
    svg.dispatchEvent(new PointerEvent(`pointer${type}`, { pointerId: 1, pointerType, clientX }));
  const drag = (kind) => ["down", "move", "up"].forEach((type, step) => point(type, kind, 40 * step));
  const moves = (act) => {
    const before = dots.getAttribute("d");
    act();
    return dots.getAttribute("d") != before;
  };
  const places = () =>
    [...svg.children].map((part) => part.getBBox()).flatMap((box) => [box.x, box.y, box.width, box.height]);

  const opening = places();
  press("Home");
  const keys = moves(() => press("ArrowLeft"));
  const [mouse, touch] = ["mouse", "touch"].map((kind) => moves(() => drag(kind)));
  const rests = !moves(() => point("move", "mouse", 300));
  press("Home");
  // The script must draw what the program drew.
  const home = places().every((place, index) => Math.abs(place - opening[index]) <= 2);
  console.log(`keys ${keys}, mouse ${mouse}, touch ${touch}, rests ${rests}, home ${home}`);
}
