"""drop.py WINDOW FILE: drops a file on an X11 window, as a file manager does, by the XDND protocol."""

import sys
from pathlib import Path

from Xlib import X, display
from Xlib.protocol import event

XDND_VERSION = 5

server = display.Display()
atom = server.intern_atom
target = server.create_resource_object("window", int(sys.argv[1]))
source = server.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)


def send(name, *data):
    target.send_event(event.ClientMessage(window=target, client_type=atom(name), data=(32, [source.id, *data])))
    server.flush()


send("XdndEnter", XDND_VERSION << 24, atom("text/uri-list"), 0, 0)
send("XdndPosition", 0, 0, X.CurrentTime, atom("XdndActionCopy"))
while (request := server.next_event()).type != X.SelectionRequest:
    pass
request.requestor.change_property(request.property, request.target, 8, Path(sys.argv[2]).resolve().as_uri().encode())
asked = {key: getattr(request, key) for key in ["time", "requestor", "selection", "target", "property"]}
request.requestor.send_event(event.SelectionNotify(**asked))
send("XdndDrop", 0, X.CurrentTime, 0, 0)
while (reply := server.next_event()).type != X.ClientMessage or reply.client_type != atom("XdndFinished"):
    pass
