// Turns each cube of triples. The projection and the labels are those of plots/cube.rs.
for (const svg of document.querySelectorAll("svg[data-yaw]")) {
  const u = svg.dataset.uniforms.split(" ").map((steps) => steps / 1e4);
  const home = [+svg.dataset.yaw, +svg.dataset.pitch];
  let [yaw, pitch] = home;
  let grip = null;

  const show = (newYaw, newPitch) => {
    [yaw, pitch] = [newYaw, Math.max(-1.5, Math.min(1.5, newPitch))];
    const [sin, cos] = [Math.sin(yaw), Math.cos(yaw)];
    const project = (point) => {
      const [x, y, z] = point.map((u) => (u - 0.5) * 340);
      const down = (x * cos + y * sin) * Math.sin(pitch) - z * Math.cos(pitch);
      return [360 + y * cos - x * sin, 296 + down].map(Math.round);
    };
    const labels = [...svg.querySelectorAll("text")];
    let edges = "";
    for (const axis of [0, 1, 2]) {
      const onEdge = (side, along) => {
        const point = [along, along, along];
        [point[(axis + 1) % 3], point[(axis + 2) % 3]] = [side & 1, side >> 1];
        return project(point);
      };
      const sides = [0, 1, 2, 3];
      edges += sides.map((side) => `M${onEdge(side, 0)} ${onEdge(side, 1)}`).join("");
      const key = (side) => (axis == 2 ? onEdge(side, 0.5)[0] : -onEdge(side, 0.5)[1]);
      const [side] = sides.sort((a, b) => key(a) - key(b));
      for (const [along, gap] of [[0.06, 16], [0.5, 56], [0.94, 16]]) {
        const [x, y] = onEdge(side, along);
        const label = labels.shift();
        label.setAttribute("x", x + (axis == 2 ? -gap : ((x - 360) * gap) / 250));
        label.setAttribute("y", y + (axis == 2 ? 8 : 32));
      }
    }
    const dots = u.slice(2).map((_, n) => `M${project(u.slice(n, n + 3))}h0`);
    svg.querySelector(".axis").setAttribute("d", edges);
    svg.querySelector(".dots").setAttribute("d", dots.join(""));
  };

  svg.onpointerdown = (event) => {
    grip = event;
    svg.setPointerCapture(event.pointerId);
  };
  svg.onpointermove = (event) => {
    if (!grip) return;
    show(yaw - (event.clientX - grip.clientX) / 200, pitch + (event.clientY - grip.clientY) / 200);
    grip = event;
  };
  svg.onpointerup = svg.onpointercancel = () => (grip = null);
  svg.ondblclick = () => show(...home);
  svg.onkeydown = (event) => {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (step) show(yaw + step[0] / 30, pitch + step[1] / 30);
    else if (event.key == "Home") show(...home);
    else return;
    event.preventDefault();
  };
}
