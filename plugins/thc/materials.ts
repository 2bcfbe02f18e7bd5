import type { Machine } from "toolpost";
import type { Material } from "./settings";

type Table = Record<string, Material>;

/** The profile's materials, those that jobs have added to them, and which is in use. */
export class Materials {
  /** A job's own, until it ends or picks another. */
  temporary: Material | null = null;
  private readonly profile: Table;

  constructor(profile: Table) {
    this.profile = profile;
  }

  all(m: Machine): Table {
    return { ...this.profile, ...m.storage.get<Table>("materials") };
  }

  selected(m: Machine): string {
    const numbers = Object.keys(this.all(m));
    return numbers.find((number) => number === m.storage.get("selected")) ?? numbers[0];
  }

  current(m: Machine): Material {
    return this.temporary ?? this.all(m)[this.selected(m)];
  }

  select(m: Machine, number: number): void {
    const all = this.all(m);
    if (!all[number]) {
      const remedy = `There are ${Object.keys(all).join(", ")}. Add [plugins.thc.materials.${number}] to the profile.`;
      m.fail(`there is no material ${number}`, remedy);
    }
    this.temporary = null;
    m.storage.set("selected", String(number));
  }

  store(m: Machine, number: number, material: Material): void {
    m.storage.set("materials", { ...m.storage.get<Table>("materials"), [number]: material });
  }

  forgetStored(m: Machine): void {
    m.storage.delete("materials");
  }
}
