// The demo's story, by keyboard alone: sign in, create a client, paste its lines, delete it, and paste them again.
import { spawnSync } from "node:child_process";
import { launch, openPage, readInput } from "./browser.mjs";

const { url } = await readInput();
const browser = await launch();
const errors = [];
const page = await openPage(browser, errors, { permissions: ["clipboard-read", "clipboard-write"] });

async function tabTo(role, name) {
  const target = await page.getByRole(role, { name }).first().elementHandle();
  for (let presses = 0; presses < 40; presses++) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element === document.activeElement)) return;
  }
  throw new Error(`Tab never reached the ${role} ${name}`);
}

async function follow(role, name) {
  await tabTo(role, name);
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
}

async function copy(label) {
  await tabTo("button", label);
  await page.keyboard.press("Enter");
  await page.locator(":focus", { hasText: "Copied" }).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

function paste(lines) {
  const { stdout, stderr } = spawnSync("bash", ["-c", lines], { encoding: "utf8", env: { ...process.env, no_proxy: "*" } });
  return stdout + stderr;
}

try {
  await page.goto(url);
  await follow("link", "Member of the sales team");
  await follow("link", "New client");
  await tabTo("textbox", "Name");
  await page.keyboard.type("<img src=x onerror=alert(1)> & Söhne");
  for (const route of ["GET /orders/{id}", "GET /orders orders/read"]) {
    await tabTo("checkbox", route);
    await page.keyboard.press("Space");
  }
  await follow("button", "Review the scopes");
  const scopes = await page.locator("#scopes code").allTextContents();
  const alsoOpened = await page.locator("#also-opened .key").allTextContents();

  await follow("button", "Create the client");
  const title = await page.locator("h1").textContent();
  const lines = `${await copy("the token request")}\n${await copy("the call to GET /orders/{id}")}`;
  const secret = await page.locator("#secret pre").textContent();
  const before = paste(lines);

  await page.reload();
  const hasSecretAfterReload = (await page.content()).includes(secret);

  await follow("link", "Delete");
  const whileAsking = paste(lines);
  await follow("button", "Delete the client");
  const listAfter = await page.locator("main h2").textContent();
  const after = paste(lines);

  await follow("button", "Sign out");
  await follow("link", "Sign in");
  const lastPage = await page.title();
  console.log(JSON.stringify({
    scopes, alsoOpened, title, secret, before, hasSecretAfterReload, whileAsking, listAfter, after, lastPage, errors,
  }));
} finally {
  await browser.close();
}
