// Keeps <body data-state> true: "loading", then "ready" or "failed", and "lost" with no kernel.
const frame = (() => {
  const POLL_MS = 5000;
  const PATIENCE_MS = 600_000;
  const DEAD = /"execution_state":\s*"(dead|restarting)"/;
  let drawn = false;
  let kernelGone = false;
  let left = false;

  const state = () => document.body.dataset.state;
  const show = (next) => { document.body.dataset.state = next; };
  const lose = () => show(drawn ? "lost" : "failed");
  const loseForGood = () => { kernelGone = true; lose(); };

  // Voila keeps its socket to itself, so this is the only way to see it close and reopen.
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener("close", (event) => {
        if (left) event.stopImmediatePropagation();  // Or Voila would try to reconnect.
        else if (drawn) lose();
      });
      this.addEventListener("open", () => state() === "lost" && !kernelGone && show("ready"));
      this.addEventListener("message", ({ data }) => {
        if ((data.byteLength ?? data.length) > 1000) return;  // A status message is short.
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (DEAD.test(text)) loseForGood();
      });
    }
  };

  // anywidget gives up for good on a widget that takes 2 s to load, as it may on an old phone.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (ms) => timeout(Math.max(ms, PATIENCE_MS));

  function watchKernel(base, id) {
    // A kernel that is culled leaves its socket open.
    const poll = setInterval(async () => {
      const reply = await fetch(`${base}api/kernels/${id}?no_track_activity=1`).catch(() => null);
      if (reply?.status === 404) {
        clearInterval(poll);
        loseForGood();
      } else if (!reply && !drawn) {
        lose();
      }
    }, POLL_MS);

    // To stop its kernel, a page must echo a cookie that only this site can read. Voila sets none.
    const token = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
    if (!token()) {
      const secret = crypto.getRandomValues(new Uint32Array(4)).join("x");
      document.cookie = `_xsrf=${secret}; path=${base}; SameSite=Lax`;
    }
    // Voila would stop it on "beforeunload", which phones don't send, and which also comes when
    // the page ends up staying.
    addEventListener("beforeunload", (event) => event.stopImmediatePropagation());
    addEventListener("pagehide", () => {
      left = true;
      const form = new FormData();
      form.append("_xsrf", token());
      navigator.sendBeacon(`${base}voila/api/shutdown/${id}`, form);
    });
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  function revealWhenDrawn() {
    const outputs = [...document.querySelectorAll(".frame-output")];
    const isDrawn = (output) =>
      output.offsetHeight > 0 && !output.innerText.startsWith("Loading widget");
    if (!document.getElementById("rendered_cells").children.length) show("failed");
    const timer = setInterval(() => {
      if (outputs.some((output) => output.innerText.startsWith("Error displaying"))) show("failed");
      if (!outputs.every(isDrawn)) return;
      clearInterval(timer);
      drawn = true;
      if (state() === "loading") show("ready");
    }, 30);
  }

  // Voila calls these hooks of its own template.
  window.voila_heartbeat = window.voila_finish = window.display_cells = () => {};

  return { show, watchKernel, revealWhenDrawn };
})();
