"""modbus_server.py PORT: a pymodbus server at address 17, whose register N holds N."""

import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer


async def serve(port):
    registers = ModbusSequentialDataBlock(0, list(range(200)))
    units = {17: ModbusSlaveContext(hr=registers, zero_mode=True)}
    server = ModbusSerialServer(
        ModbusServerContext(units, single=False), ModbusRtuFramer, port=port, baudrate=115200
    )
    await server.start()
    print("ready", file=sys.stderr, flush=True)
    await asyncio.Event().wait()


asyncio.run(serve(sys.argv[1]))
