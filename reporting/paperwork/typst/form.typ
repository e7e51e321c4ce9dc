#import "parts.typ": *
#show: letterhead

#if "patient" in data { v(6pt); patient() }
#findings()
#sections()
#if "signatures" in data { signatures() }
#if "closing" in data { block(above: 10pt, strong(data.closing)) }
