// Follows tours through the portal. At each `look`, it checks the page with axe-core at three sizes and saves screenshots.
import axe from "axe-core";
import { launch, openPage, readInput } from "./browser.mjs";

const views = {
  desktop: { viewport: { width: 1100, height: 700 }, colorScheme: "light" },
  phone: { viewport: { width: 360, height: 740 }, colorScheme: "light" },
  dark: { viewport: { width: 800, height: 700 }, colorScheme: "dark" },
};

const { url, folder, tours } = await readInput();
const browser = await launch();
const faults = [];
const titles = [];

async function look(page, name) {
  titles.push(await page.locator("h1").textContent());
  await page.mouse.move(0, 0);
  await page.evaluate(axe.source);
  for (const [view, { viewport, colorScheme }] of Object.entries(views)) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
    faults.push(...violations.map(({ id, nodes }) => `${name} (${view}): ${id} at ${nodes[0].html}`));
    if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) faults.push(`${name} (${view}): scrolls sideways`);
    await page.screenshot({ path: `${folder}/${name}-${view}.png`, fullPage: true, caret: "initial" });
  }
}

const actions = {
  look,
  open: (page, path) => page.goto(url + path),
  click: (page, label) => Promise.all([page.waitForEvent("load"), page.locator("a, button", { hasText: label }).first().click()]),
  unfold: (page, label) => page.locator("summary", { hasText: label }).click(),
  check: (page, value) => page.locator(`input[value="${value}"]`).check(),
  filter: (page, text) => page.getByLabel("Filter the routes").fill(text),
  absent: (page, value) => page.locator(`input[value="${value}"]`).waitFor({ state: "hidden" }),
  type: (page, text) => page.locator("main input:visible").first().fill(text),
};

try {
  for (const steps of tours) {
    const page = await openPage(browser, faults);
    for (const step of steps) {
      const [action, ...words] = step.split(" ");
      await actions[action](page, words.join(" "));
    }
    await page.close();
  }
  console.log(JSON.stringify({ titles, faults }));
} finally {
  await browser.close();
}
