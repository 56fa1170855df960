"""LSL outlets."""

import pylsl

from bci_app.core.streams import StreamHeader


def open_outlet(header: StreamHeader, source_id: str = "") -> pylsl.StreamOutlet:
    info = pylsl.StreamInfo(
        header.name, header.type, header.channel_count, header.rate_hz, header.format,
        source_id or header.source_id,
    )  # fmt: skip
    channels = info.desc().append_child("channels")
    for description in header.channel_descriptions():
        channel = channels.append_child("channel")
        for tag, text in description.items():
            channel.append_child_value(tag, text)
    return pylsl.StreamOutlet(info, max_buffered=60)
