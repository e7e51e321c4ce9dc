#import "parts.typ": *
#show: letterhead

#findings()
#sections()
#if "closing" in data { block(above: 10pt, strong(data.closing)) }
