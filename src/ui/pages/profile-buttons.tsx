import { act } from "../link/socket.ts";
import { live, may } from "../link/state.ts";
import { labelText } from "../text/index.ts";
import { Button } from "../widgets/basics.tsx";
import { confirm } from "../widgets/dialogs.tsx";

export async function pressProfileButton(index: number): Promise<void> {
  const { label, confirm: question } = live.machine.buttons[index];
  if (question && !(await confirm({ title: labelText(label), text: labelText(question) }))) return;
  await act({ type: "button", index });
}

export function ProfileButtons() {
  return (
    <fieldset class="tiles large" disabled={!may.move}>
      {live.machine.buttons.map(({ label, run, key }, index) => (
        <Button key={index} title={run} onClick={() => pressProfileButton(index)}>
          {labelText(label)} {key && <kbd>{key}</kbd>}
        </Button>
      ))}
    </fieldset>
  );
}
