"""Reading a page that is open in a browser."""


def text(tab, name):
    return " ".join(tab.text_content(f"#{name}").split())


def words_pointed_at(tab, count=2048):
    """Every word's description, read as a user with a keyboard would."""
    return tab.evaluate(
        """(length) => Array.from({ length }, () => {
      const press = new KeyboardEvent("keydown", { key: "ArrowRight", shiftKey: true });
      document.getElementById("store-frame").dispatchEvent(press);
      return document.getElementById("word").textContent;
    })""",
        count,
    )


def at_every_step(tab, *names):
    """Return, for each step, the text of each of these elements, with a line to a paragraph."""
    return tab.evaluate(
        """(names) => {
          const slider = document.getElementById("slider");
          return Array.from({ length: Number(slider.max) + 1 }, (_, step) => {
            slider.value = step;
            slider.dispatchEvent(new Event("input"));
            return names.map((name) => {
              const whole = document.getElementById(name), parts = [...whole.querySelectorAll("p")];
              return (parts.length ? parts : [whole]).map((each) => each.textContent).join("\\n");
            });
          });
        }""",
        list(names),
    )


def bounds(tab, kind=None):
    nodes = f"[data-kind={kind}]" if kind else "[data-node]"
    return sorted(tab.locator(f"#tree-frame {nodes} text:first-of-type").all_text_contents())
