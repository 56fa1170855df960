"""Shows an alert again and again until the EEG says that it was seen. It needs only pylsl.

Start `bci acknowledge --model MODEL`, and then:  python repeat_until_seen.py "LOW FUEL"
"""

import json
import sys
import uuid

import pylsl

MAX_SHOWINGS = 10
CONNECT_S = 30
ANSWER_S = 5


def show(alert: str) -> float:
    """Returns when it appeared. A real program takes that time just after its screen's flip."""
    print(f"*** {alert} ***", flush=True)
    return pylsl.local_clock()


def await_receipt(receipts: pylsl.StreamInlet, probe_id: str) -> dict:
    deadline = pylsl.local_clock() + ANSWER_S
    while (left_s := deadline - pylsl.local_clock()) > 0:
        sample, _ = receipts.pull_sample(left_s)
        if sample and (receipt := json.loads(sample[0]))["id"] == probe_id:
            return receipt
    return {"answer": "unknown", "reason": "the service did not answer"}


def main(alert: str) -> None:
    info = pylsl.StreamInfo("bci-probes", "Markers", 1, 0, "string", str(uuid.uuid4()))
    probes = pylsl.StreamOutlet(info)
    # LSL drops what is sent while nobody listens, so both streams are connected first.
    services = pylsl.resolve_byprop("name", "bci-receipts", timeout=CONNECT_S)
    if not services or not probes.wait_for_consumers(CONNECT_S):
        sys.exit("No service was found. Start `bci acknowledge --model MODEL`.")
    receipts = pylsl.StreamInlet(services[0])
    receipts.open_stream(CONNECT_S)

    for showing in range(1, MAX_SHOWINGS + 1):
        probe_id = str(uuid.uuid4())
        probes.push_sample([json.dumps({"id": probe_id, "time": show(alert)})])
        receipt = await_receipt(receipts, probe_id)
        print(f"Showing {showing}: {receipt['answer']}", receipt["reason"] or "")
        if receipt["answer"] == "seen":
            return
    sys.exit(f"Not acknowledged after {MAX_SHOWINGS} showings. Raise the alarm another way.")


if __name__ == "__main__":
    main(" ".join(sys.argv[1:]) or "LOW FUEL")
