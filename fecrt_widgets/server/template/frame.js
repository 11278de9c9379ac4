// Keeps <body data-state> true: "loading", then "ready" or "failed", and "lost" with no kernel.
const frame = (() => {
  const POLL_MS = 5000;
  const DEAD = /"execution_state":\s*"(dead|restarting)"/;
  let drawn = false;
  let kernelGone = false;

  const state = () => document.body.dataset.state;
  const show = (next) => { document.body.dataset.state = next; };
  const lose = () => show(drawn ? "lost" : "failed");
  const loseForGood = () => { kernelGone = true; lose(); };

  // Voila keeps its socket to itself, so this is the only way to see it close and reopen.
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener("close", () => drawn && lose());
      this.addEventListener("open", () => state() === "lost" && !kernelGone && show("ready"));
      this.addEventListener("message", ({ data }) => {
        if ((data.byteLength ?? data.length) > 1000) return;  // A status message is short.
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (DEAD.test(text)) loseForGood();
      });
    }
  };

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

    // Voila says goodbye on "beforeunload", which phones don't send.
    addEventListener("pagehide", () => {
      const form = new FormData();
      form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
      navigator.sendBeacon(`${base}voila/api/shutdown/${id}`, form);
    });
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  function revealWhenDrawn() {
    const outputs = [...document.querySelectorAll(".frame-output")];
    const timer = setInterval(() => {
      if (!outputs.every((output) => output.innerText.trim() || output.offsetHeight > 30)) return;
      clearInterval(timer);
      drawn = true;
      if (state() === "loading") show("ready");
    }, 30);
  }

  // Voila calls these hooks of its own template.
  window.voila_heartbeat = window.voila_finish = window.display_cells = () => {};

  return { show, watchKernel, revealWhenDrawn };
})();
