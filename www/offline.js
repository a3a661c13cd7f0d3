// Installs the service worker once the first result is on screen, so that it never competes with it.
// <html data-offline> then says that the app will open without a network.
const root = document.documentElement;

function install() {
  const workers = navigator.serviceWorker;
  workers.addEventListener("message", ({ data }) => {
    root.dataset.offline = "ready";
    if (data !== root.dataset.build) dispatchEvent(new Event("gridflex-update"));
  });
  const askBuild = async () => (await workers.ready).active?.postMessage(root.dataset.build);
  workers.addEventListener("controllerchange", askBuild);
  const update = async () => {
    try {
      const registration = await workers.register("./sw.js");
      if (!registration.installing) await registration.update();
    } catch {
      // No network, or storage is off. The app works without a copy.
    }
  };
  // On a weak network the first copy may fail, so it is tried again at ever longer intervals.
  const persist = (/** @type {number} */ waitMs) => {
    if (root.dataset.offline) return;
    update();
    setTimeout(() => persist(2 * waitMs), waitMs);
  };
  addEventListener("online", update);
  persist(4000);
  askBuild();
}

// Browsers offer service workers only over HTTPS and on localhost.
if ("serviceWorker" in navigator) {
  const watcher = new MutationObserver(check);
  function check() {
    if (!document.querySelector("main:not([data-state=solving])")) return;
    watcher.disconnect();
    install();
  }
  watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-state"] });
  check();
}

export {};
