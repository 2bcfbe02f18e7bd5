import { render } from "preact";
import { connect } from "./link/socket.ts";
import { App } from "./shell/app.tsx";
import { listenForKeys } from "./shell/keys.ts";

connect();
listenForKeys();
render(<App />, document.body);
