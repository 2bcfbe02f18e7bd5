// Completion is read from the declarations of the macro API, which the build puts into the page as text.
import { typescriptLanguage } from "@codemirror/lang-javascript";

type Node = ReturnType<typeof typescriptLanguage.parser.parse>["topNode"];

export interface Member {
  name: string;
  isMethod: boolean;
  signature: string;
  comment: string;
}

export interface Api {
  /** The members of what `path` leads to from a value of the named type, such as `Machine` and `["tool"]`. */
  membersAt(type: string, path: string[]): Member[];
}

export function readApi(source: string): Api {
  const text = (node: Node | null | undefined) => (node ? source.slice(node.from, node.to) : "");
  const declarations = new Map<string, Node>();
  typescriptLanguage.parser.parse(source).iterate({
    enter({ name, node }) {
      if (name === "InterfaceDeclaration") declarations.set(text(node.getChild("TypeDefinition")), node);
    },
  });

  function entriesOf(type: Node | null | undefined): Node[] {
    if (type?.name === "ObjectType") return [...type.getChildren("MethodType"), ...type.getChildren("PropertyType")];
    if (type?.name === "TypeName") return entriesOf(declarations.get(text(type)));
    if (type?.name === "ParameterizedType") return entriesOf(type.firstChild);
    if (type?.name !== "InterfaceDeclaration") return [];
    return [...type.getChildren("ObjectType"), ...type.getChildren("TypeName")].flatMap(entriesOf);
  }

  const nameOf = (entry: Node) => text(entry.getChild("PropertyDefinition"));

  function memberOf(entry: Node): Member {
    const before = entry.prevSibling?.name === "BlockComment" ? text(entry.prevSibling) : "";
    return {
      name: nameOf(entry),
      isMethod: entry.name === "MethodType",
      signature: source
        .slice(entry.getChild("PropertyDefinition")?.to, entry.to)
        .replace(/\/\*[\s\S]*?\*\//g, "")
        .replace(/\s+/g, " "),
      comment: before.replace(/^\/\*\*|\*\/$|^\s*\*/gm, "").trim(),
    };
  }

  return {
    membersAt(type, path) {
      let entries = entriesOf(declarations.get(type));
      for (const name of path) {
        entries = entriesOf(entries.find((entry) => nameOf(entry) === name)?.getChild("TypeAnnotation")?.lastChild);
      }
      return entries
        .filter((entry, at) => entries.findIndex((each) => nameOf(each) === nameOf(entry)) === at)
        .map(memberOf);
    },
  };
}
