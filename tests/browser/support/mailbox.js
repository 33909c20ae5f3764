// An SMTP listener on loopback that takes one message.

import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";

export async function mailbox() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const settings = `
    [smtp]
    host = "127.0.0.1"
    port = ${server.address().port}
    security = "none"
    from = "booru@example.com"
  `;
  return { settings, message: receive(server) };
}

async function receive(server) {
  const [socket] = await once(server, "connection");
  server.close();
  socket.write("220 ready\r\n");
  let body = null;
  for await (const line of createInterface({ input: socket })) {
    if (body === null) {
      if (line === "DATA") body = "";
      socket.write(line === "DATA" ? "354 go on\r\n" : "250 fine\r\n");
    } else if (line === ".") {
      socket.end("250 taken\r\n221 bye\r\n");
      break;
    } else {
      // A line that ends in "=" goes on in the next one.
      body += line.endsWith("=") ? line.slice(0, -1) : `${line}\n`;
    }
  }
  return body;
}
