// Headless Chromium that talks only to loopback. CHROMIUM names the program.
import { text } from "node:stream/consumers";
import { chromium } from "playwright-core";

export const readInput = async () => JSON.parse(await text(process.stdin));

export const launch = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
      "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });

// `errors` gets script errors and whatever the Content-Security-Policy blocks.
export async function openPage(browser, errors, options = {}) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => errors.push(`a dialog opened: ${dialog.message()}`) && dialog.dismiss());
  page.on("console", (message) => {
    const isStatus = message.text().startsWith("Failed to load resource");
    if (message.type() === "error" && !isStatus) errors.push(message.text());
  });
  return page;
}
