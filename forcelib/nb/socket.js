// GoNB opens its socket with ws:// at the root of the page's host. This sends it to where the Jupyter server
// really is, which under JupyterHub or HTTPS is elsewhere. Other sockets are left alone.
if (!globalThis.spikeforceSocket) {
  globalThis.spikeforceSocket = true;
  const root = `ws://${location.host}/`;
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const server = new URL(config.wsUrl || config.baseUrl || "/", location.href).href.replace(/^http/, "ws");
  globalThis.WebSocket = new Proxy(WebSocket, {
    construct(target, [url, ...rest], newTarget) {
      const path = String(url).replace(root, "");
      if (/^api\/kernels\/[^/]+\/channels$/.test(path)) {
        url = server.replace(/\/?$/, "/") + path;
      }
      return Reflect.construct(target, [url, ...rest], newTarget);
    },
  });

  // GoNB names its messages with this function, which browsers withhold from other machines' pages without HTTPS.
  crypto.randomUUID ??= () =>
    "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () =>
      (crypto.getRandomValues(new Uint8Array(1))[0] % 16).toString(16),
    );
}
