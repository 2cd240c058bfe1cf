// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

// The build makes the class CounterContract from Counter.abi.json. To make that file again, run this in this folder:
//   npx solc@0.8.37 --abi --bin --optimize Counter.sol
//   echo "{\"abi\": $(cat *.abi), \"bytecode\": \"0x$(cat *.bin)\"}" >Counter.abi.json && rm Counter_sol_*
contract Counter {
    uint256 public number;

    event Changed(address indexed by, uint256 number);

    function setNumber(uint256 value) public {
        number = value;
        emit Changed(msg.sender, value);
    }

    function increment() external {
        setNumber(number + 1);
    }

    function decrement() external {
        require(number > 0, "the count is zero");
        setNumber(number - 1);
    }
}
