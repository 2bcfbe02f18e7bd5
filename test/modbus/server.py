"""A pymodbus server on loopback: `server.py tcp`, `server.py rtu`, or `server.py rtu SERIAL_PORT`. Prints its port."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer


class Drive(ModbusSequentialDataBlock):
    """Holding registers that act as a Delta drive with no ramp."""

    def setValues(self, address, values):
        super().setValues(address, values)
        command, frequency = self.getValues(0x2000, 2)
        super().setValues(0x2103, [frequency if command & 3 == 2 else 0])


async def main():
    coils = ModbusSequentialDataBlock(0, [False] * 32)
    # The discrete inputs are the coils, as if each output were wired to an input.
    unit = ModbusSlaveContext(
        co=coils, di=coils, hr=Drive(0, [0] * 0x2200), ir=ModbusSequentialDataBlock(0, [1234, 0xFFF6]), zero_mode=True
    )
    context = ModbusServerContext(slaves={1: unit}, single=False)
    framer = ModbusRtuFramer if sys.argv[1] == "rtu" else ModbusSocketFramer
    if len(sys.argv) > 2:
        server = ModbusSerialServer(context, framer, port=sys.argv[2], baudrate=115200)
        await server.start()
        print(sys.argv[2], flush=True)
    else:
        server = ModbusTcpServer(context, framer, address=("127.0.0.1", 0))
        asyncio.create_task(server.serve_forever())
        await server.serving
        print(f"tcp://127.0.0.1:{server.server.sockets[0].getsockname()[1]}", flush=True)
    # It ends with the test, which holds the other end of this pipe.
    await asyncio.get_running_loop().run_in_executor(None, sys.stdin.read)


asyncio.run(main())
