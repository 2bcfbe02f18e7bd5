import { storeToken, token } from "../link/identity.ts";
import { connect } from "../link/socket.ts";
import { link } from "../link/state.ts";
import { t } from "../text/index.ts";
import { Button } from "../widgets/basics.tsx";
import { Sheet } from "../widgets/dialogs.tsx";
import type { Values } from "../widgets/fields.ts";
import { Form } from "../widgets/form.tsx";

function signIn(values: Values): void {
  storeToken(String(values.token));
  link.value = "connecting";
  connect();
}

export function SignIn() {
  return (
    <Sheet title={t("Sign in")}>
      <p class="sheet-text">{t("Open the address that toolpost serve printed, or enter its token here.")}</p>
      {token() && <p role="alert">{t("That token was not accepted.")}</p>}
      <Form fields={[{ name: "token", label: t("Token"), value: "" }]} onSubmit={signIn}>
        <Button type="submit" tone="primary">
          {t("Sign in")}
        </Button>
      </Form>
    </Sheet>
  );
}
